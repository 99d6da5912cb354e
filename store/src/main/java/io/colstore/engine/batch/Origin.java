package io.colstore.engine.batch;

import io.colstore.store.data.vector.Rows;
import io.colstore.store.data.vector.Vector;
import org.jspecify.annotations.Nullable;

/** Columns that can be read at any positions: a stored slice, or rows held in memory. */
public interface Origin {
  boolean has(int slot);

  /** Some rows of a column, in the buffer. */
  Vector read(int slot, Rows rows, Buffer buffer);

  /** The same rows as codes, or null if the column has none worth using. */
  @Nullable Codes codes(int slot, Rows rows, Buffer buffer);
}
