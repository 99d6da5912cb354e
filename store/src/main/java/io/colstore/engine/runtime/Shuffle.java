package io.colstore.engine.runtime;

import java.util.function.IntFunction;
import java.util.stream.LongStream;

/** Runs the tasks of an exchanged stage, and keeps what they send for those of later stages. */
public interface Shuffle {
  /**
   * What they have sent. Nothing but speed depends on it being exact.
   *
   * @param rowsByPartition bytes would mislead, since the rows of one key compress well
   * @param bytesByTask for a partition, what each task gave to it
   */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record Sizes(long[] rowsByPartition, IntFunction<long[]> bytesByTask) {
    long rows() {
      return LongStream.of(rowsByPartition).sum();
    }
  }

  /** Tasks that have been started. */
  interface Running {
    /** Returns when each has run {@link Execution#send}, or throws what one has failed with. */
    Sizes await();

    /** Stops those that have not ended. */
    void cancel();
  }

  Running start(Execution stage);
}
