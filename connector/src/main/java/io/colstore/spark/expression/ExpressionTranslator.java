package io.colstore.spark.expression;

import io.colstore.spark.type.Literals;
import io.colstore.spark.type.StoreTypes;
import io.colstore.store.expression.Expression;
import io.colstore.store.type.Field;
import io.colstore.store.type.Type;
import java.util.function.Function;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.types.DataType;
import org.jspecify.annotations.Nullable;

/** Turns Catalyst's expressions into the store's, where those compute exactly the same. */
public final class ExpressionTranslator {
  private ExpressionTranslator() {}

  /**
   * The store's expression, or null if there is none. Declined too are collated strings, spatial
   * and user-defined types, even as bare columns, and expressions beyond the limits of {@link
   * Call}.
   *
   * @param columns gives what an attribute stands for, or null if the store does not have it
   */
  public static @Nullable Expression translate(
      org.apache.spark.sql.catalyst.expressions.Expression expression,
      Function<Attribute, @Nullable Expression> columns) {
    return translate(expression, columns, _ -> null);
  }

  /**
   * As above, with translations of the caller's own.
   *
   * @param known is asked first at each node, such as a scalar subquery, and gives null to pass
   */
  public static @Nullable Expression translate(
      org.apache.spark.sql.catalyst.expressions.Expression expression,
      Function<Attribute, @Nullable Expression> columns,
      Function<org.apache.spark.sql.catalyst.expressions.Expression, @Nullable Expression> known) {
    Expression given = known.apply(expression);
    if (given != null) {
      return given;
    }
    Type type = type(expression.dataType());
    return switch (expression) {
      case Alias alias -> translate(alias.child(), columns, known);
      case Attribute attribute when type != null -> columns.apply(attribute);
      case Literal literal -> literal(literal.value(), literal.dataType());
      default -> null;
    };
  }

  /** The store's type for a type without parts whose values it compares as Spark does, or null. */
  public static @Nullable Type type(DataType type) {
    Type leaf = StoreTypes.leaf(type);
    return leaf != null && Literals.isComparable(Field.of("", leaf), type) ? leaf : null;
  }

  /** A value in Spark's internal form as a literal, or null if its type is declined. */
  public static Expression.@Nullable Literal literal(@Nullable Object value, DataType dataType) {
    Type type = type(dataType);
    return type == null ? null : new Expression.Literal(Literals.toStore(type, value), type);
  }
}
