package io.colstore.store.encoding;

import io.colstore.memory.Bitmaps;

/** A condition, prepared for the rows of one stored column. For one thread. */
public interface Matcher {
  /** The most rows in one call, and so the size of a zone. */
  int MAX_ROWS = 4096;

  /** Matches every row, or none. */
  static Matcher always(boolean matches) {
    return (_, count, bits) -> Bitmaps.clearRange(bits, 0, matches ? 0 : count);
  }

  /**
   * Clears the bits of the rows that do not match. Bit i stands for row {@code from + i}; a row
   * whose bit is already clear need not be looked at.
   */
  void retain(int from, int count, long[] bits);

  /** Whether it decodes each row that it looks at, and so is best run on few. */
  default boolean decodes() {
    return false;
  }
}
