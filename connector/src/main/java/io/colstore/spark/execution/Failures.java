package io.colstore.spark.execution;

import io.colstore.spark.expression.EvaluationErrors;
import io.colstore.store.expression.EvaluationException;
import io.colstore.store.relation.Measure;
import io.colstore.store.relation.MeasureOverflowException;
import io.colstore.store.type.Type;
import java.util.function.Supplier;
import org.apache.spark.sql.errors.DataTypeErrors;
import org.apache.spark.sql.errors.QueryExecutionErrors;
import org.apache.spark.sql.types.Decimal;

/** Rewords the store's failures to compute a value as the errors that Spark raises. */
final class Failures {
  private Failures() {}

  static <T> T asSpark(Supplier<T> work) {
    try {
      return work.get();
    } catch (EvaluationException failure) {
      throw EvaluationErrors.toSpark(failure);
    } catch (MeasureOverflowException failure) {
      Measure measure = failure.measure();
      if (!(measure.type() instanceof Type.Decimal(int precision, int scale))) {
        throw QueryExecutionErrors.arithmeticOverflowError("overflow", "try_add", null);
      }
      if (failure.average() != null) {
        throw DataTypeErrors.cannotChangeDecimalPrecisionError(
            Decimal.apply(failure.average()), precision, scale, null);
      }
      String instead = measure.kind() == Measure.Kind.AVG ? "try_avg" : "try_sum";
      throw QueryExecutionErrors.overflowInSumOfDecimalError(null, instead);
    }
  }
}
