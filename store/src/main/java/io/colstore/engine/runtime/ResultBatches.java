package io.colstore.engine.runtime;

import io.colstore.store.data.vector.StructVector;
import org.jspecify.annotations.Nullable;

/** Rows that are computed as they are asked for, by one thread. Whoever opens them closes them. */
public interface ResultBatches extends AutoCloseable {
  /** The next batch, which is never empty, or null at the end. The next call overwrites it. */
  @Nullable StructVector next();

  @Override
  void close();
}
