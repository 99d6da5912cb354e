package io.colstore.engine.operator;

import io.colstore.engine.batch.Batch;
import org.jspecify.annotations.Nullable;

/** One link of a pipeline, for one thread. The pipeline closes it. */
interface Operator extends AutoCloseable {
  /** The next batch of the present morsel, which is never empty, or null at the morsel's end. */
  @Nullable Batch next();

  /** Says that no morsel follows, and asks whether {@link #next} has rows that were kept back. */
  default boolean end() {
    return false;
  }

  /** Whether further morsels would change nothing. */
  default boolean isSatisfied() {
    return false;
  }

  @Override
  default void close() {}
}
