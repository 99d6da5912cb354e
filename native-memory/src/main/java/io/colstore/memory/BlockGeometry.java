package io.colstore.memory;

/** The geometry of a block of {@link PackedArray}, whose Javadoc draws it. */
final class BlockGeometry {
  static final int BLOCK_SHIFT = 9;
  static final int BLOCK_CODES = 1 << BLOCK_SHIFT;
  static final int LINE_BYTES = BLOCK_CODES / Byte.SIZE;
  static final int LINE_WORDS = BLOCK_CODES / Long.SIZE;

  /** Codes up to this wide are stored as planes, and are unpacked through 8-bit lanes. */
  static final int MAX_PLANES = 4;

  /** Bit j of byte j, for each j. */
  static final long DIAGONAL = 0x8040_2010_0804_0201L;

  private BlockGeometry() {}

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

  /** The low bits of the value in every lane of a word. */
  static long repeat(long value, int laneShift) {
    return (value & maxCode(1 << laneShift)) * ones(laneShift);
  }

  /** The first line of the block that holds this code. */
  static long line(int index, int width) {
    return (long) (index >>> BLOCK_SHIFT) * width;
  }
}
