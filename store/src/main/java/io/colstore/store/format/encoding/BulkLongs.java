package io.colstore.store.format.encoding;

import java.util.Objects;

/** Longs that cost much less to read in a row than to fetch one by one. */
abstract class BulkLongs implements LongValues {
  /** The kernels are fastest on whole blocks of this many codes. */
  static final int BLOCK = 512;

  final int rows;
  private final int fetchCost;
  private long[] window = {};

  /** One fetch takes about as long as reading {@code fetchCost} values in a row. */
  BulkLongs(int rows, int fetchCost) {
    this.rows = rows;
    this.fetchCost = fetchCost;
  }

  /** Takes the positions in groups that lie close, and decodes all around a group that is dense. */
  @Override
  public final void gather(int[] positions, int count, long[] out, int at) {
    int least = Integer.MAX_VALUE;
    int greatest = 0;
    for (int i = 0; i < count; i++) {
      least = Math.min(least, positions[i]);
      greatest = Math.max(greatest, positions[i]);
    }
    if (count > 0 && greatest - (long) least < 2 * ValueMatcher.MAX_ROWS) {
      int from = Objects.checkIndex(least, rows) & -BLOCK;
      gatherGroup(positions, 0, count, from, greatest - from, out, at);
      return;
    }
    for (int first = 0, end; first < count; first = end) {
      int from = Objects.checkIndex(positions[first], rows) & -BLOCK;
      int reach = positions[first] - from;
      for (end = first + 1; end < count; end++) {
        int offset = positions[end] - from;
        if (offset < 0 || offset >= ValueMatcher.MAX_ROWS) {
          break;
        }
        reach |= offset;
      }
      gatherGroup(positions, first, end, from, reach, out, at);
    }
  }

  /** Gathers positions that lie from the start of a block to at most {@code reach} rows past it. */
  private void gatherGroup(
      int[] positions, int first, int end, int from, int reach, long[] out, int at) {
    int span = Math.min(rows - from, (reach | (BLOCK - 1)) + 1);
    if (end - first > 2 && (long) (end - first) * fetchCost >= span) {
      if (window.length < span) {
        window = new long[span];
      }
      read(from, span, window, 0);
      pick(window, from, positions, first, end, out, at);
    } else {
      fetch(positions, first, end, out, at);
    }
  }

  /**
   * Sets {@code out[at + i]} to the value at {@code positions[i]}, from {@code first} up to {@code
   * end}.
   */
  void fetch(int[] positions, int first, int end, long[] out, int at) {
    for (int i = first; i < end; i++) {
      out[at + i] = get(positions[i]);
    }
  }

  private static void pick(
      long[] window, int from, int[] positions, int first, int end, long[] out, int at) {
    for (int i = first; i < end; i++) {
      out[at + i] = window[positions[i] - from];
    }
  }
}
