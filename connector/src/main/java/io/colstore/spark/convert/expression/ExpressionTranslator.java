package io.colstore.spark.convert.expression;

import io.colstore.engine.expression.Call;
import io.colstore.engine.expression.Expression;
import io.colstore.spark.convert.type.LiteralConverter;
import io.colstore.spark.convert.type.StoreTypes;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Type;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.In;
import org.apache.spark.sql.catalyst.expressions.IsNotNull;
import org.apache.spark.sql.catalyst.expressions.IsNull;
import org.apache.spark.sql.catalyst.expressions.KnownFloatingPointNormalized;
import org.apache.spark.sql.catalyst.expressions.KnownNotNull;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.UnaryPositive;
import org.apache.spark.sql.types.DataType;
import org.jspecify.annotations.Nullable;
import scala.jdk.javaapi.CollectionConverters;

/** Turns Catalyst's expressions into the store's, where those compute exactly the same. */
public final class ExpressionTranslator {
  private final Function<org.apache.spark.sql.catalyst.expressions.Expression, @Nullable Expression>
      known;
  private int visits;

  private ExpressionTranslator(
      Function<org.apache.spark.sql.catalyst.expressions.Expression, @Nullable Expression> known) {
    this.known = known;
  }

  /**
   * The store's expression, or null if there is none. Declined too are results of a type that
   * {@link #type} declines, even bare columns, and expressions beyond the limits of {@link Call}.
   *
   * @param known is asked first at each node, and gives the column that it stands for, or null
   */
  public static @Nullable Expression translate(
      org.apache.spark.sql.catalyst.expressions.Expression expression,
      Function<org.apache.spark.sql.catalyst.expressions.Expression, @Nullable Expression> known) {
    Expression result = new ExpressionTranslator(known).visit(expression, 1);
    return result == null || type(expression.dataType()) == null ? null : result;
  }

  /**
   * The store's type for a type whose values it compares as Spark does, or null: for collated
   * strings and for nested, spatial and user-defined types.
   */
  public static @Nullable Type type(DataType type) {
    Type leaf = StoreTypes.leaf(type);
    return leaf != null && LiteralConverter.isComparable(Field.of("", leaf), type) ? leaf : null;
  }

  /** A value in Spark's internal form as a literal, or null if its type is declined. */
  private static Expression.@Nullable Literal literal(@Nullable Object value, DataType dataType) {
    Type type = type(dataType);
    return type == null
        ? null
        : new Expression.Literal(LiteralConverter.toStore(type, value), type);
  }

  private @Nullable Expression visit(
      org.apache.spark.sql.catalyst.expressions.Expression node, int depth) {
    if (depth > Call.MAX_DEPTH || ++visits > Call.MAX_NODES) {
      return null;
    }
    Expression given = known.apply(node);
    if (given != null) {
      return given;
    }
    Expression result =
        switch (node) {
          case Literal literal -> literal(literal.value(), literal.dataType());
          case Alias _, UnaryPositive _, KnownNotNull _, KnownFloatingPointNormalized _ ->
              visit(node.children().head(), depth + 1);
          default -> call(node, depth);
        };
    return result instanceof Call call && !call.isWithinLimits() ? null : result;
  }

  private @Nullable Expression call(
      org.apache.spark.sql.catalyst.expressions.Expression node, int depth) {
    boolean takesAnyType = node instanceof IsNull || node instanceof IsNotNull;
    // The constants of an IN become part of its function, and may be many.
    var children =
        node instanceof In in && PredicateTranslator.isConstant(in)
            ? List.of(in.value())
            : CollectionConverters.asJava(node.children());
    List<Expression> operands = new ArrayList<>();
    for (var child : children) {
      Expression operand = visit(child, depth + 1);
      if (operand == null || !(takesAnyType || operand.type().equals(type(child.dataType())))) {
        return null;
      }
      operands.add(operand);
    }
    Type type = operands.isEmpty() ? null : type(node.dataType());
    if (type == null) {
      return null;
    }
    CatalystCall call = new CatalystCall(node, operands, type);
    return Stream.<Function<CatalystCall, @Nullable Expression>>of(
            PredicateTranslator::translate,
            ArithmeticTranslator::translate,
            CastTranslator::translate,
            DateTranslator::translate,
            StringTranslator::translate)
        .map(translator -> translator.apply(call))
        .filter(Objects::nonNull)
        .findFirst()
        .orElse(null);
  }
}
