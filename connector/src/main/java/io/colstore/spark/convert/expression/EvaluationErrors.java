package io.colstore.spark.convert.expression;

import io.colstore.engine.expression.EvaluationException;
import io.colstore.engine.expression.Expression;
import io.colstore.spark.convert.type.LiteralConverter;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.MutableProjection;
import org.jspecify.annotations.Nullable;
import scala.jdk.javaapi.CollectionConverters;

/** Turns the store's failures to compute a row into the errors that Spark raises for that row. */
public final class EvaluationErrors {
  private EvaluationErrors() {}

  /**
   * Spark's error, found by running Spark's own code on the operands. A failure of a call that did
   * not come from {@link ExpressionTranslator} is returned as it is.
   */
  public static RuntimeException toSpark(EvaluationException failure) {
    if (failure.call().origin()
        instanceof org.apache.spark.sql.catalyst.expressions.Expression origin) {
      Object[] row = failure.operands().stream().map(EvaluationErrors::toSpark).toArray();
      try {
        MutableProjection.create(CollectionConverters.asScala(List.of(origin)).toSeq())
            .apply(new GenericInternalRow(row));
      } catch (RuntimeException error) {
        return error;
      }
    }
    return failure;
  }

  private static @Nullable Object toSpark(Expression.Literal operand) {
    return operand.value() == null
        ? null
        : LiteralConverter.toSpark(operand.type(), operand.value());
  }
}
