package io.colstore.engine.runtime;

import java.util.function.IntFunction;

/** Runs the tasks of an exchanged stage, and keeps what they send for those of later stages. */
public interface Shuffle {
  /**
   * What they have sent. Nothing but speed depends on it being exact.
   *
   * @param bytes of each partition
   * @param bytesByTask for a partition, what each task gave to it
   */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record Sizes(long rows, long[] bytes, IntFunction<long[]> bytesByTask) {}

  /** Returns when every task has run {@link Execution#send}. */
  Sizes run(Execution stage);
}
