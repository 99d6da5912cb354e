package io.colstore.store.format.index;

import io.colstore.store.data.vector.Vector;
import io.colstore.store.format.encoding.DictionaryColumn;

/**
 * A group-key index on the heap, on its way into a segment; {@link GroupKeyIndex} draws it.
 *
 * @param offsets where each code's rows start, and after them the number of postings
 * @param rows the positions, grouped by code
 */
public record Postings(int[] offsets, int[] rows) {
  /** Builds the index by counting: one pass for the offsets, one to place the rows. */
  public static Postings count(DictionaryColumn coded, Vector column) {
    int[] codes = coded.codes();
    int[] offsets = new int[coded.dictionary().size() + 1];
    for (int row = 0; row < coded.rows(); row++) {
      if (!column.isNull(row)) {
        offsets[codes[row] + 1]++;
      }
    }
    for (int code = 1; code < offsets.length; code++) {
      offsets[code] += offsets[code - 1];
    }
    int[] next = offsets.clone();
    int[] rows = new int[offsets[offsets.length - 1]];
    for (int row = 0; row < coded.rows(); row++) {
      if (!column.isNull(row)) {
        rows[next[codes[row]]++] = row;
      }
    }
    return new Postings(offsets, rows);
  }

  public int size() {
    return offsets[offsets.length - 1];
  }
}
