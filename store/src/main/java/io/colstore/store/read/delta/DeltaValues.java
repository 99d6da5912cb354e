package io.colstore.store.read.delta;

import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.format.encoding.StoredValues;

/** What the {@link StoredValues} of the delta's leaves offer besides, for work on codes. */
public interface DeltaValues {
  /**
   * The distinct values that are not NULL, in the order they arrived. A code is a row of these.
   * Some may belong only to rows that came after the reader's.
   */
  StoredValues dictionary();

  /** The number of entries, which never changes for this reader. It is 0 if every row is NULL. */
  int dictionarySize();

  /** Fills the start of {@code out} with the codes of some rows; 0 for a NULL row. */
  void codes(RowSelection rows, int[] out);
}
