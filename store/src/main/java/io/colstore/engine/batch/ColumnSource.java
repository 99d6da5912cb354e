package io.colstore.engine.batch;

import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import org.jspecify.annotations.Nullable;

/** Columns that can be read at any positions: a stored slice, or rows held in memory. */
public interface ColumnSource {
  boolean has(int slot);

  /** Some rows of a column, in the buffer. */
  Vector read(int slot, RowSelection rows, VectorBuffer buffer);

  /** The same rows as codes, or null if the column has none worth using. */
  @Nullable DictionaryCodes codes(int slot, RowSelection rows, VectorBuffer buffer);
}
