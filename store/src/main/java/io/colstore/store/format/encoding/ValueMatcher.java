package io.colstore.store.format.encoding;

import io.colstore.memory.Bitmaps;

/** A condition, prepared for the rows of one stored column. For one thread. */
public interface ValueMatcher {
  /** The most rows in one call, and so the size of a zone. */
  int MAX_ROWS = 4096;

  /** Matches every row, or none. */
  static ValueMatcher always(boolean matches) {
    return (_, count, bits) -> Bitmaps.clearRange(bits, 0, matches ? 0 : count);
  }

  /**
   * Clears the bits of the rows that do not match. Bit i stands for row {@code from + i}; a row
   * whose bit is already clear need not be looked at.
   */
  void retain(int from, int count, long[] bits);

  /** A bitmap of the matches among the first so many rows, which may be any number. */
  default long[] matches(int rows) {
    long[] matches = new long[Bitmaps.words(rows)];
    long[] zone = new long[Bitmaps.words(MAX_ROWS)];
    for (int from = 0, count; from < rows; from += count) {
      count = Math.min(MAX_ROWS, rows - from);
      Bitmaps.fill(zone, count);
      retain(from, count, zone);
      System.arraycopy(zone, 0, matches, from / Long.SIZE, Bitmaps.words(count));
    }
    return matches;
  }

  /** Whether it decodes each row that it looks at, and so is best run on few. */
  default boolean decodes() {
    return false;
  }
}
