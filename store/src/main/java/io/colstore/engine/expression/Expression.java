package io.colstore.engine.expression;

import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Type.Primitive;
import io.colstore.store.data.type.Value;
import java.io.Serializable;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A typed computation over the columns of a row. Expressions are immutable and equal by value, and
 * {@code toString} is their text for EXPLAIN. An {@link ExpressionEvaluator} runs them.
 */
public sealed interface Expression extends Serializable
    permits Expression.Column, Expression.Literal, Call {
  Type type();

  default List<Expression> children() {
    return List.of();
  }

  /** Whether some row may raise an error. If not, it is safe to compute for unwanted rows. */
  default boolean canFail() {
    return false;
  }

  /** Whether some function in it {@linkplain ScalarFunction#isUserCode is a user's}. */
  default boolean hasUserCode() {
    return (this instanceof Call call && call.function().isUserCode())
        || children().stream().anyMatch(Expression::hasUserCode);
  }

  /** The indexes of the input columns that it reads, in a set that the caller may change. */
  default BitSet columns() {
    BitSet columns = new BitSet();
    children().forEach(child -> columns.or(child.columns()));
    return columns;
  }

  /** This expression over other column indexes. */
  Expression remap(IntUnaryOperator indexes);

  /** The text for EXPLAIN, with the given names for the columns. */
  String text(IntFunction<String> names);

  /** An input column. */
  record Column(int index, Type type) implements Expression {
    @Override
    public BitSet columns() {
      BitSet columns = new BitSet();
      columns.set(index);
      return columns;
    }

    @Override
    public Expression remap(IntUnaryOperator indexes) {
      return new Column(indexes.applyAsInt(index), type);
    }

    @Override
    public String text(IntFunction<String> names) {
      return names.apply(index);
    }

    @Override
    public String toString() {
      return "#" + index;
    }
  }

  /** A constant in its stored form, or NULL. */
  record Literal(Value.@Nullable Scalar value, Type type) implements Expression {
    @Override
    public Expression remap(IntUnaryOperator indexes) {
      return this;
    }

    @Override
    public String text(IntFunction<String> names) {
      return toString();
    }

    @Override
    public String toString() {
      String text = value == null ? "NULL" : Scalars.format(type, value);
      return value != null && type == Primitive.STRING ? "'" + text + "'" : text;
    }
  }
}
