package io.colstore.store.format.encoding;

import io.colstore.memory.PackedArray;
import io.colstore.store.data.predicate.Ranges;

/** What {@link StoredValues} in the dictionary encoding offer besides, for work on codes. */
public interface DictionaryValues {
  /** The distinct values that are not NULL, ascending. A code is a row of these. */
  StoredValues dictionary();

  /** The number of entries, which is 0 if every row is NULL. */
  int dictionarySize();

  /** One code for each row; 0 for a NULL row. */
  PackedArray codes();

  /**
   * The codes of the values in a set, as ascending pairs of a first code and the code after the
   * last. No range is empty, and no two touch.
   */
  int[] codeBounds(Ranges ranges);
}
