package io.colstore.store.format.encoding;

import io.colstore.memory.PackedArray;

/**
 * The grid that some longs lie on: each is {@code base + step * code}, for a code from 0 to {@code
 * maxCode}. If they span 2^63 or more, the step is 1 and {@code maxCode} is negative.
 */
record ReferenceFrame(long base, long step, long maxCode) {
  static ReferenceFrame of(long[] values, int count) {
    long min = count == 0 ? 0 : values[0];
    long max = min;
    for (int i = 0; i < count; i++) {
      min = Math.min(min, values[i]);
      max = Math.max(max, values[i]);
    }
    long span = max - min;
    long step = span <= 0 ? 1 : span;
    for (int i = 0; step > 1 && (i = firstOffGrid(values, i, count, min, step)) < count; ) {
      step = gcd(step, values[i] - min);
    }
    return new ReferenceFrame(min, step, span / step);
  }

  /** The number of bits in a code. */
  int width() {
    return PackedArray.widthOf(maxCode);
  }

  /** Sets the start of {@code out} to the codes of some values. */
  void codes(long[] values, int from, int count, long[] out) {
    int twos = Long.numberOfTrailingZeros(step);
    long inverse = inverse(step >>> twos);
    for (int i = 0; i < count; i++) {
      out[i] = ((values[from + i] - base) >>> twos) * inverse;
    }
  }

  /**
   * Tests without dividing: multiplying by the inverse and rotating maps each multiple of the step
   * to its quotient, and so everything else to something greater than any quotient.
   */
  private static int firstOffGrid(long[] values, int from, int count, long base, long step) {
    int twos = Long.numberOfTrailingZeros(step);
    long inverse = inverse(step >>> twos);
    long most = Long.divideUnsigned(-1, step);
    for (int i = from; i < count; i++) {
      if (Long.compareUnsigned(Long.rotateRight((values[i] - base) * inverse, twos), most) > 0) {
        return i;
      }
    }
    return count;
  }

  /** The inverse of an odd number modulo 2^64. Each round doubles the number of right bits. */
  private static long inverse(long odd) {
    long inverse = odd;
    for (int bits = 3; bits < Long.SIZE; bits *= 2) {
      inverse *= 2 - odd * inverse;
    }
    return inverse;
  }

  private static long gcd(long a, long b) {
    return b == 0 ? a : gcd(b, a % b);
  }
}
