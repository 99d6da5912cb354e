package io.colstore.store.format.encoding;

import io.colstore.store.data.predicate.Ranges;
import java.util.Arrays;

/** Collects the bounds of a set of longs, in the form of {@link Ranges#longBounds}. */
final class LongBounds {
  private long[] bounds = new long[4];
  private int size;

  /** Adds a bound that is no less than the last. Two equal ones cancel each other. */
  void add(long bound) {
    if (size > 0 && bounds[size - 1] == bound) {
      size--;
      return;
    }
    if (size == bounds.length) {
      bounds = Arrays.copyOf(bounds, 2 * size);
    }
    bounds[size++] = bound;
  }

  /** Whether the last range has no end yet. */
  boolean isOpen() {
    return size % 2 == 1;
  }

  long[] toArray() {
    return Arrays.copyOf(bounds, size);
  }

  /** How many of the first {@code count} of some ascending values are at or below a value. */
  static int rank(LongValues ascending, int count, long value) {
    int low = 0;
    for (int high = count; low < high; ) {
      int middle = (low + high) >>> 1;
      if (ascending.get(middle) <= value) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  static boolean contains(long[] bounds, long value) {
    return Ranges.rank(bounds, value) % 2 == 1;
  }
}
