package io.colstore.spark.read.execution;

import io.colstore.engine.expression.EvaluationException;
import io.colstore.engine.logical.Measure;
import io.colstore.engine.logical.MeasureOverflowException;
import io.colstore.spark.convert.expression.EvaluationErrors;
import io.colstore.store.data.type.Type;
import java.util.function.Supplier;
import org.apache.spark.sql.errors.DataTypeErrors;
import org.apache.spark.sql.errors.QueryExecutionErrors;
import org.apache.spark.sql.types.Decimal;

/** Rewords the store's failures to compute a value as the errors that Spark raises. */
final class QueryErrors {
  private QueryErrors() {}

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
