package io.colstore.spark.shim;

import java.util.List;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Or;
import org.apache.spark.sql.connector.expressions.BucketTransform;
import org.apache.spark.sql.connector.expressions.DaysTransform;
import org.apache.spark.sql.connector.expressions.FieldReference;
import org.apache.spark.sql.connector.expressions.IdentityTransform;
import org.apache.spark.sql.connector.expressions.Literal;
import org.apache.spark.sql.connector.expressions.LiteralValue;
import org.apache.spark.sql.connector.expressions.NamedReference;
import org.apache.spark.sql.connector.expressions.Transform;
import org.apache.spark.sql.connector.expressions.filter.Predicate;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Strategy$;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;
import scala.jdk.javaapi.CollectionConverters;

/**
 * Makes the expressions of Spark's V2 interfaces. Spark's public factory parses each name, so it
 * takes a dot in a column's name for a nested field, and it gives a literal no type of the caller's
 * choice.
 */
public final class V2Expressions {
  private V2Expressions() {}

  public static NamedReference column(String name) {
    return FieldReference.column(name);
  }

  public static Literal<?> literal(@Nullable Object value, DataType type) {
    return new LiteralValue<>(value, type);
  }

  /** A condition as a predicate, or null if it has none. */
  public static @Nullable Predicate predicate(Expression condition) {
    try {
      return translate(condition);
    } catch (AssertionError _) {
      return null;
    }
  }

  /** Spark asserts that no operand of an inner AND or OR is a NULL, or another plain value. */
  public static boolean fails(Expression condition) {
    try {
      var _ = translate(condition);
      return false;
    } catch (AssertionError _) {
      return true;
    }
  }

  /** Whether it may {@linkplain #fails fail} once other expressions stand in parts of it. */
  public static boolean hasLogic(Expression expression) {
    return expression.exists(part -> part instanceof And || part instanceof Or);
  }

  private static @Nullable Predicate translate(Expression condition) {
    return DataSourceV2Strategy$.MODULE$.translateFilterV2(condition).getOrElse(() -> null);
  }

  public static Transform identity(NamedReference column) {
    return new IdentityTransform(column);
  }

  public static Transform days(NamedReference column) {
    return new DaysTransform(column);
  }

  public static Transform bucket(int buckets, NamedReference column) {
    return new BucketTransform(
        new LiteralValue<>(buckets, DataTypes.IntegerType),
        CollectionConverters.asScala(List.of(column)).toSeq());
  }

  public static boolean isBucketOrDays(Transform transform) {
    return transform instanceof BucketTransform || transform instanceof DaysTransform;
  }
}
