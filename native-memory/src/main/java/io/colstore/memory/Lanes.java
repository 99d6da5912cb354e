package io.colstore.memory;

/**
 * The geometry of a block of {@link PackedArray}, whose Javadoc draws it. A row is named by its
 * {@code bit}: its number times the width, which is where it starts in each lane's run of bits.
 */
final class Lanes {
  static final int BLOCK_SHIFT = 9;
  static final int BLOCK_CODES = 1 << BLOCK_SHIFT;
  static final int LINE_BYTES = BLOCK_CODES / Byte.SIZE;
  static final int LINE_WORDS = BLOCK_CODES / Long.SIZE;

  private Lanes() {}

  /** The base-2 logarithm of the bits in a lane. */
  static int laneShift(int width) {
    return Integer.SIZE - Integer.numberOfLeadingZeros(Math.max(width, Byte.SIZE) - 1);
  }

  /** A word in which the lowest bit of each lane is set: multiplying by it fills every lane. */
  static long ones(int laneShift) {
    return switch (laneShift) {
      case 3 -> 0x0101_0101_0101_0101L;
      case 4 -> 0x0001_0001_0001_0001L;
      case 5 -> 0x0000_0001_0000_0001L;
      default -> 1L;
    };
  }

  static long maxCode(int width) {
    return width == 0 ? 0 : -1L >>> -width;
  }

  /** How many of the low bits of a row's codes lie in the next line. */
  static int spill(int bit, int width, int laneBits) {
    return Math.max(0, (bit & (laneBits - 1)) + width - laneBits);
  }

  /** How far a row's codes are shifted up in their first line. */
  static int shift(int bit, int width, int laneBits) {
    return Math.min(bit & (laneBits - 1), laneBits - width);
  }
}
