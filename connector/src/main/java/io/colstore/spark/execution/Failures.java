package io.colstore.spark.execution;

import io.colstore.spark.expression.EvaluationErrors;
import io.colstore.store.expression.EvaluationException;
import java.util.function.Supplier;

/** Rewords the store's failures to compute a value as the errors that Spark raises. */
final class Failures {
  private Failures() {}

  static <T> T asSpark(Supplier<T> work) {
    try {
      return work.get();
    } catch (EvaluationException failure) {
      throw EvaluationErrors.toSpark(failure);
    }
  }
}
