package io.colstore.memory;

import java.util.Arrays;

/**
 * Selection bitmaps in {@code long[]}: bit i is bit {@code i & 63} of word {@code i >>> 6}. In a
 * bitmap of {@code count} bits, the rest of the last word is zero and later words are ignored.
 */
public final class Bitmaps {
  private Bitmaps() {}

  /** The number of words that hold {@code count} bits. */
  public static int words(int count) {
    return (count + 63) >>> 6;
  }

  public static boolean get(long[] bits, int index) {
    return (bits[index >>> 6] & 1L << index) != 0;
  }

  public static void set(long[] bits, int index) {
    bits[index >>> 6] |= 1L << index;
  }

  public static void clear(long[] bits, int index) {
    bits[index >>> 6] &= ~(1L << index);
  }

  /** Turns the first {@code count} bits on, and the rest of their last word off. */
  public static void fill(long[] bits, int count) {
    if (count > 0) {
      int last = words(count) - 1;
      Arrays.fill(bits, 0, last, -1L);
      bits[last] = -1L >>> -count;
    }
  }

  /** Turns on the bits from {@code from} up to, but not including, {@code to}. */
  public static void setRange(long[] bits, int from, int to) {
    assignRange(bits, from, to, -1L);
  }

  /** Turns off the bits from {@code from} up to, but not including, {@code to}. */
  public static void clearRange(long[] bits, int from, int to) {
    assignRange(bits, from, to, 0);
  }

  private static void assignRange(long[] bits, int from, int to, long value) {
    if (from >= to) {
      return;
    }
    int first = from >>> 6;
    int last = (to - 1) >>> 6;
    long mask = -1L << from;
    if (first < last) {
      bits[first] ^= (bits[first] ^ value) & mask;
      Arrays.fill(bits, first + 1, last, value);
      mask = -1L;
    }
    bits[last] ^= (bits[last] ^ value) & mask & (-1L >>> -to);
  }

  public static void and(long[] target, long[] other, int count) {
    for (int w = 0, words = words(count); w < words; w++) {
      target[w] &= other[w];
    }
  }

  public static void or(long[] target, long[] other, int count) {
    for (int w = 0, words = words(count); w < words; w++) {
      target[w] |= other[w];
    }
  }

  public static void andNot(long[] target, long[] other, int count) {
    for (int w = 0, words = words(count); w < words; w++) {
      target[w] &= ~other[w];
    }
  }

  public static int cardinality(long[] bits, int count) {
    int total = 0;
    for (int w = 0, words = words(count); w < words; w++) {
      total += Long.bitCount(bits[w]);
    }
    return total;
  }

  public static boolean isEmpty(long[] bits, int count) {
    long any = 0;
    for (int w = 0, words = words(count); w < words; w++) {
      any |= bits[w];
    }
    return any == 0;
  }

  /**
   * Writes {@code base + i} for each set bit i, in order, from {@code out[at]} on, and touches no
   * other element.
   *
   * @return the number of positions written
   */
  public static int positions(long[] bits, int count, int base, int[] out, int at) {
    int next = at;
    for (int w = 0, words = words(count); w < words; w++) {
      long word = bits[w];
      int first = base + (w << 6);
      if (word == -1L) {
        for (int i = 0; i < Long.SIZE; i++) {
          out[next + i] = first + i;
        }
        next += Long.SIZE;
      } else {
        for (; word != 0; word &= word - 1) {
          out[next++] = first + Long.numberOfTrailingZeros(word);
        }
      }
    }
    return next - at;
  }
}
