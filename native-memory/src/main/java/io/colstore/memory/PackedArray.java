package io.colstore.memory;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Objects;

/**
 * A view of unsigned codes of 0 to 64 bits each. It does not own its memory.
 *
 * <p>The layout is a stored format. All of it is little-endian. Whole blocks of 512 codes come
 * first, then a tail with the rest:
 *
 * <pre>
 * | block 0: width lines of 64 bytes | block 1 | ... | tail: 0 to 511 codes |
 * </pre>
 *
 * <p>At widths 1 to 4, line k is a <em>plane</em>: its bit i is bit k of code i of the block. A
 * test then needs only logic between whole lines.
 *
 * <p>At greater widths, a line is cut into <em>lanes</em> of 8, 16, 32 or 64 bits, the narrowest
 * that holds a code. With L lanes in a line, code i of a block is in lane {@code i % L} and row
 * {@code i / L}. The rows fill each lane from its lowest bit up, line after line. A code that does
 * not fit the rest of its lane leaves its <em>high</em> bits there, and its low bits start the same
 * lane of the next line. At width 5 there are 64 lanes and 8 rows, a to h, where a4 is the high bit
 * in row a:
 *
 * <pre>
 *           lane 0: codes 0, 64, ... 448   lane 1: codes 1, 65, ... 449
 *     bit    7  6  5  4  3  2  1  0         7  6  5  4  3  2  1  0
 * line 0  | b4 b3 b2 a4 a3 a2 a1 a0 |    | b4 b3 b2 a4 a3 a2 a1 a0 | ...
 * line 1  | d4 c4 c3 c2 c1 c0 b1 b0 |    | d4 c4 c3 c2 c1 c0 b1 b0 | ...
 * line 2  | e4 e3 e2 e1 d3 d2 d1 d0 |    | e4 e3 e2 e1 d3 d2 d1 d0 | ...
 * line 3  | g4 g3 f4 f3 f2 f1 f0 e0 |    | g4 g3 f4 f3 f2 f1 f0 e0 | ...
 * line 4  | h4 h3 h2 h1 h0 g2 g1 g0 |    | h4 h3 h2 h1 h0 g2 g1 g0 | ...
 * </pre>
 *
 * <p>So a vector of any size reads consecutive codes from a slice of one or two lines, with one
 * shift.
 *
 * <p>In the tail, code i takes the bits from {@code i * width} up, lowest first. Zero bits pad it
 * to a multiple of 8 bytes.
 */
public final class PackedArray {
  static final ValueLayout.OfLong WORD =
      ValueLayout.JAVA_LONG_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);

  private final MemorySegment data;
  private final int count;
  private final int width;
  private final int laneShift;
  private final long maxCode;
  private final int tailStart;

  /** Views the first {@link #byteSize} bytes of the data, which need no alignment. */
  public PackedArray(MemorySegment data, int count, int width) {
    long size = byteSize(count, width);
    if (data.byteSize() < size) {
      throw new IllegalArgumentException(
          count
              + " codes of "
              + width
              + " bits need "
              + size
              + " bytes, but there are only "
              + data.byteSize()
              + ".");
    }
    this.data = data;
    this.count = count;
    this.width = width;
    this.laneShift = BlockGeometry.laneShift(width);
    this.maxCode = BlockGeometry.maxCode(width);
    this.tailStart = count & -BlockGeometry.BLOCK_CODES;
  }

  /** The least width that holds every code up to this one. */
  public static int widthOf(long unsignedMax) {
    return Long.SIZE - Long.numberOfLeadingZeros(unsignedMax);
  }

  /** The stored size, a multiple of 8. */
  public static long byteSize(int count, int width) {
    if (count < 0 || width < 0 || width > Long.SIZE) {
      throw new IllegalArgumentException("Cannot pack " + count + " codes of " + width + " bits.");
    }
    return Math.ceilDiv((long) count * width, Long.SIZE) * Long.BYTES;
  }

  /** Packs {@code values[i] - base}. The words, written little-endian, are the stored bytes. */
  public static long[] pack(long[] values, int count, long base, int width) {
    long[] words = new long[(int) (byteSize(count, width) / Long.BYTES)];
    for (int i = 0, step; width > 0 && i < count; i += step) {
      step = Math.min(BlockGeometry.BLOCK_CODES, count - i);
      BitPacker.pack(values, i, step, base, width, words, i);
    }
    return words;
  }

  /** Packs unsigned codes. The words, written little-endian, are the stored bytes. */
  public static long[] pack(int[] codes, int count, int width) {
    long[] words = new long[(int) (byteSize(count, width) / Long.BYTES)];
    long[] block = new long[Math.min(BlockGeometry.BLOCK_CODES, count)];
    for (int i = 0, step; width > 0 && i < count; i += step) {
      step = Math.min(BlockGeometry.BLOCK_CODES, count - i);
      for (int j = 0; j < step; j++) {
        block[j] = Integer.toUnsignedLong(codes[i + j]);
      }
      BitPacker.pack(block, 0, step, 0, width, words, i);
    }
    return words;
  }

  public int count() {
    return count;
  }

  public int width() {
    return width;
  }

  public long get(int index) {
    Objects.checkIndex(index, count);
    if (width == 0) {
      return 0;
    }
    if (index >= tailStart) {
      return tailBits(index) & maxCode;
    }
    return (width <= BlockGeometry.MAX_PLANES ? planeCode(index) : laneCodes(index, 1)) & maxCode;
  }

  /**
   * Sets {@code out[at + i]} to {@code base + get(rows[i])} for each i from {@code first} up to
   * {@code end}.
   */
  public void gather(int[] rows, int first, int end, long base, long[] out, int at) {
    if (width == 0) {
      Arrays.fill(out, at + first, at + end, base);
    } else if (width <= BlockGeometry.MAX_PLANES) {
      gatherPlanes(rows, first, end, base, out, at);
    } else {
      gatherLanes(rows, first, end, base, out, at);
    }
  }

  private void gatherPlanes(int[] rows, int first, int end, long base, long[] out, int at) {
    for (int i = first; i < end; i++) {
      int row = Objects.checkIndex(rows[i], count);
      out[at + i] = base + ((row < tailStart ? planeCode(row) : tailBits(row)) & maxCode);
    }
  }

  private void gatherLanes(int[] rows, int first, int end, long base, long[] out, int at) {
    for (int i = first; i < end; i++) {
      int row = Objects.checkIndex(rows[i], count);
      out[at + i] = base + ((row < tailStart ? laneCodes(row, 1) : tailBits(row)) & maxCode);
    }
  }

  MemorySegment data() {
    return data;
  }

  /** Sets {@code out[at + i]} to {@code base + get(from + i)}, reading each word once. */
  void decode(int from, int length, long base, long[] out, int at) {
    if (width == 0) {
      Arrays.fill(out, at, at + length, base);
      return;
    }
    int perWord = Long.SIZE >>> laneShift;
    long ones = BlockGeometry.ones(laneShift);
    int inBlocks = Math.min(length, Math.max(0, tailStart - from));
    int i = 0;
    for (; i < length && ((from + i) & (perWord - 1)) != 0; i++) {
      out[at + i] = base + get(from + i);
    }
    for (; i + perWord <= inBlocks; i += perWord) {
      long word =
          width <= BlockGeometry.MAX_PLANES ? planeCodes(from + i) : laneCodes(from + i, ones);
      split(word, 1 << laneShift, maxCode, base, out, at + i);
    }
    for (; i < inBlocks; i++) {
      out[at + i] = base + get(from + i);
    }
    for (; i < length; i++) {
      out[at + i] = base + (tailBits(from + i) & maxCode);
    }
  }

  /** Writes the code in each lane of a word. A loop this short costs more than its body. */
  private static void split(long word, int laneBits, long max, long base, long[] out, int at) {
    out[at] = base + (word & max);
    if (laneBits <= Integer.SIZE) {
      out[at + 1] = base + ((word >>> laneBits) & max);
    }
    if (laneBits <= Short.SIZE) {
      out[at + 2] = base + ((word >>> (2 * laneBits)) & max);
      out[at + 3] = base + ((word >>> (3 * laneBits)) & max);
    }
    if (laneBits == Byte.SIZE) {
      out[at + 4] = base + ((word >>> 32) & max);
      out[at + 5] = base + ((word >>> 40) & max);
      out[at + 6] = base + ((word >>> 48) & max);
      out[at + 7] = base + ((word >>> 56) & max);
    }
  }

  /** The code at the index. Bits above the width are arbitrary. */
  private long planeCode(int index) {
    return (plane(index, 0) & 1)
        | (plane(index, 1) & 1) << 1
        | (plane(index, 2) & 1) << 2
        | plane(index, 3) << 3;
  }

  /** The code at the index and the next ones up to a multiple of 8, one in each byte. */
  private long planeCodes(int index) {
    long ones = BlockGeometry.ones(laneShift);
    long codes = 0;
    for (int k = 0; k < width; k++) {
      // Byte j keeps bit j of the eight, which the addition then carries to the top of the byte.
      long kept = ((plane(index, k) & 0xFF) * ones) & BlockGeometry.DIAGONAL;
      codes |= (((kept + 0x7F * ones) >>> 7) & ones) << k;
    }
    return codes;
  }

  /** Bit k of the codes from the index to the end of a word. Past the width it is arbitrary. */
  private long plane(int index, int k) {
    long line = BlockGeometry.line(index, width) + Math.min(k, width - 1);
    int word = (index >>> 6) & (BlockGeometry.LINE_WORDS - 1);
    return data.get(WORD, line * BlockGeometry.LINE_BYTES + word * (long) Long.BYTES) >>> index;
  }

  /**
   * The code at the index, in the lowest lane of a word. If {@code ones} marks further lanes, they
   * hold the next codes, up to the end of the stored word. Bits above the width are arbitrary.
   */
  private long laneCodes(int index, long ones) {
    int laneBits = 1 << laneShift;
    int position = (index & (BlockGeometry.BLOCK_CODES - 1)) << laneShift;
    int bit = (position >>> BlockGeometry.BLOCK_SHIFT) * width;
    long line = BlockGeometry.line(index, width) + (bit >>> laneShift);
    long offset =
        line * BlockGeometry.LINE_BYTES
            + ((position >>> 3) & (BlockGeometry.LINE_BYTES - Long.BYTES));
    // Rows come in any order, so this is arithmetic: a branch on the spill would be mispredicted.
    int excess = (bit & (laneBits - 1)) + width - laneBits;
    int spills = -excess >> 31;
    int spill = excess & spills;
    long spilled = (ones << spill) - ones;
    long high = data.get(WORD, offset) >>> (position + (bit & (laneBits - 1)) - spill);
    long low = data.get(WORD, offset + (spills & BlockGeometry.LINE_BYTES)) >>> position;
    return (high & ~spilled) | (low & spilled);
  }

  /** The code at an index in the tail. Bits above the width are arbitrary. */
  private long tailBits(int index) {
    long bit = (long) index * width;
    long first = data.get(WORD, (bit >>> 6) * Long.BYTES);
    long last = data.get(WORD, ((bit + width - 1) >>> 6) * Long.BYTES);
    return first >>> bit | last << -bit;
  }
}
