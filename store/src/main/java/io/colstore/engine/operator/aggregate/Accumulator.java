package io.colstore.engine.operator.aggregate;

import io.colstore.engine.expression.StoredForms;
import io.colstore.engine.logical.AggregateFunction;
import io.colstore.engine.logical.Measure;
import io.colstore.store.data.vector.Vector;
import java.util.List;

/** One measure for each group. Its owner counts each group's rows. */
sealed interface Accumulator permits BasicAccumulator, FunctionAccumulator {
  /** An accumulator of a measure's arguments, or with {@code merging}, of its buffers. */
  static Accumulator of(Measure measure, boolean merging) {
    AggregateFunction function = measure.function();
    return function == null
        ? new BasicAccumulator(measure, merging)
        : new FunctionAccumulator(function.states(), new StoredForms(measure.arguments()));
  }

  /** Makes room for so many groups in all. */
  void grow(int capacity);

  long bytes();

  /** Changes the count of each row's group, for this measure alone. */
  void count(int[] groups, int count, int change);

  /**
   * Adds the arguments of rows that are already counted.
   *
   * @param single whether all belong to group 0
   */
  void add(List<Vector> arguments, int[] groups, int count, boolean single);

  /** Adds partial results, each of which is already counted as one row. */
  void merge(List<Vector> buffers, int[] groups, int count, boolean single);

  /** The buffers of each group, or its result. This ends the accumulator. */
  List<Vector> finish(long[] rows, int groups, boolean partial);
}
