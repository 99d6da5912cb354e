package io.colstore.memory;

/** Writes the layout of {@link PackedArray}, a block or the tail at a time. */
final class BitPacker {
  private BitPacker() {}

  /**
   * Packs {@code values[from..] - base} as the codes from {@code index} on: a whole block if {@code
   * count} is 512, or else the tail. Bits past the width are dropped.
   */
  static void pack(
      long[] values, int from, int count, long base, int width, long[] words, int index) {
    int at = (int) ((long) index * width / Long.SIZE);
    if (count < BlockGeometry.BLOCK_CODES) {
      packTail(values, from, count, base, width, words, at);
    } else if (width <= BlockGeometry.MAX_PLANES) {
      packPlanes(values, from, base, width, words, at);
    } else {
      packLanes(values, from, base, width, words, at);
    }
  }

  private static void packPlanes(
      long[] values, int from, long base, int width, long[] words, int at) {
    long max = BlockGeometry.maxCode(width);
    long ones = BlockGeometry.ones(BlockGeometry.laneShift(width));
    for (int i = 0; i < BlockGeometry.BLOCK_CODES; i += Byte.SIZE) {
      long codes = word(values, from + i, base, max, Byte.SIZE);
      for (int k = 0; k < width; k++) {
        // The product gathers the lowest bit of each byte in its top byte.
        long eight = (((codes >>> k) & ones) * 0x0102_0408_1020_4080L) >>> 56;
        words[at + k * BlockGeometry.LINE_WORDS + (i >>> 6)] |= eight << i;
      }
    }
  }

  private static void packLanes(
      long[] values, int from, long base, int width, long[] words, int at) {
    int laneShift = BlockGeometry.laneShift(width);
    int laneBits = 1 << laneShift;
    int codesPerWord = Long.SIZE >>> laneShift;
    long max = BlockGeometry.maxCode(width);
    long ones = BlockGeometry.ones(laneShift);
    int next = from;
    for (int bit = 0; bit < width * laneBits; bit += width) {
      int line = at + (bit >>> laneShift) * BlockGeometry.LINE_WORDS;
      int start = bit & (laneBits - 1);
      int shift = Math.min(start, laneBits - width);
      long spilled = (ones << (start - shift)) - ones;
      for (int w = 0; w < BlockGeometry.LINE_WORDS; w++, next += codesPerWord) {
        long word = word(values, next, base, max, laneBits);
        words[line + w] |= (word & ~spilled) << shift;
        if (spilled != 0) {
          words[line + BlockGeometry.LINE_WORDS + w] = word & spilled;
        }
      }
    }
  }

  /** Consecutive codes, one in each lane of a word. */
  private static long word(long[] values, int from, long base, long max, int laneBits) {
    return switch (laneBits) {
      case 8 -> four(values, from, base, max, 8) | four(values, from + 4, base, max, 8) << 32;
      case 16 -> four(values, from, base, max, 16);
      case 32 -> two(values, from, base, max, 32);
      default -> (values[from] - base) & max;
    };
  }

  private static long four(long[] values, int from, long base, long max, int laneBits) {
    return two(values, from, base, max, laneBits)
        | two(values, from + 2, base, max, laneBits) << (2 * laneBits);
  }

  private static long two(long[] values, int from, long base, long max, int laneBits) {
    return ((values[from] - base) & max) | ((values[from + 1] - base) & max) << laneBits;
  }

  private static void packTail(
      long[] values, int from, int count, long base, int width, long[] words, int at) {
    long max = BlockGeometry.maxCode(width);
    for (int i = 0, bit = 0; i < count; i++, bit += width) {
      long code = (values[from + i] - base) & max;
      words[at + (bit >>> 6)] |= code << bit;
      if ((bit & 63) + width > Long.SIZE) {
        words[at + (bit >>> 6) + 1] = code >>> -bit;
      }
    }
  }
}
