package io.colstore.engine.operator.aggregate;

import io.colstore.store.data.vector.Vector;

/** The running value of one function for each group. It never sees a NULL. */
sealed interface AggregateState permits ExactSum, DoubleSum, LongMinMax, BytesMinMax {
  /** Makes room for so many groups in all. */
  void grow(int capacity);

  /**
   * Folds each value into its group.
   *
   * @param single whether all belong to group 0
   */
  void add(Vector values, int[] groups, int count, boolean single);

  /** Folds into a group the value of the one before it. */
  void takeInPrevious(int group);

  /** The value of each group, which is arbitrary where it has seen none. This ends the fold. */
  Vector values(int groups);

  /** What it holds beyond a few words for each group. */
  default long extraBytes() {
    return 0;
  }
}
