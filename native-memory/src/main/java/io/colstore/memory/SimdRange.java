package io.colstore.memory;

import static io.colstore.memory.SimdSpecies.BYTES;
import static io.colstore.memory.SimdSpecies.INTS;
import static io.colstore.memory.SimdSpecies.LONGS;
import static io.colstore.memory.SimdSpecies.SHORTS;
import static io.colstore.memory.SimdSpecies.SLICES;

import java.lang.foreign.MemorySegment;
import java.nio.ByteOrder;
import java.util.Arrays;
import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.ShortVector;
import jdk.incubator.vector.VectorOperators;

/**
 * The range test over whole blocks. Each lane type has its own loop, because the compiler keeps
 * vectors in registers only where their type is a constant.
 */
final class SimdRange {
  private static final NonInlinedLoop PLANES = new NonInlinedLoop(SimdRange.class, "planes");
  // From the narrowest lane to the widest.
  private static final NonInlinedLoop[] ROWS = {
    new NonInlinedLoop(SimdRange.class, "bytes"),
    new NonInlinedLoop(SimdRange.class, "shorts"),
    new NonInlinedLoop(SimdRange.class, "ints"),
    new NonInlinedLoop(SimdRange.class, "longs")
  };

  private SimdRange() {}

  /** A mask of only two lanes does not compile to vector instructions. */
  static boolean isFast(int width) {
    return width <= Integer.SIZE || LONGS.length() > 2;
  }

  /** Tests whole blocks against bounds with {@code low <= high <= the largest code}. */
  static void test(PackedArray codes, int from, int count, long low, long high, long[] bits) {
    int width = codes.width();
    try {
      if (high - low == BlockGeometry.maxCode(width)) {
        Arrays.fill(bits, 0, Bitmaps.words(count), -1L);
      } else if (width <= BlockGeometry.MAX_PLANES) {
        long line = BlockGeometry.line(from, width);
        PLANES
            .handle()
            .invokeExact(codes.data(), line, Bitmaps.words(count), width, low, high, bits);
      } else {
        testRows(codes, from, count, low, high, bits);
      }
    } catch (Throwable thrown) {
      throw NonInlinedLoop.unchecked(thrown);
    }
  }

  private static void testRows(
      PackedArray codes, int from, int count, long low, long high, long[] bits) throws Throwable {
    int width = codes.width();
    // code - low < high - low + 1 is unsigned. With the sign bit added to both sides it is a signed
    // comparison, which every processor has.
    int laneShift = BlockGeometry.laneShift(width);
    long sign = 1L << ((1 << laneShift) - 1);
    long mask = BlockGeometry.repeat(BlockGeometry.maxCode(width), laneShift);
    long addend = BlockGeometry.repeat(sign - low, laneShift);
    long limit = BlockGeometry.repeat(sign + high - low + 1, laneShift);
    long bit = BlockGeometry.line(from, width) << laneShift;
    int rows = count >>> (BlockGeometry.BLOCK_SHIFT - laneShift);
    ROWS[laneShift - 3]
        .handle()
        .invokeExact(codes.data(), bit, rows, width, mask, addend, limit, bits);
  }

  /**
   * Compares a plane at a time, lowest first: a bit that differs from the bound's decides, and one
   * that equals it keeps the verdict of the lower bits.
   */
  static void planes(
      MemorySegment data, long line, int words, int width, long low, long high, long[] bits) {
    for (int w = 0; w < words; w += LONGS.length()) {
      long offset =
          (line + (long) (w >>> 3) * width) * BlockGeometry.LINE_BYTES + (w & 7L) * Long.BYTES;
      LongVector plane = LongVector.fromMemorySegment(LONGS, data, offset, ByteOrder.LITTLE_ENDIAN);
      LongVector atLeast = plane.or((low & 1) - 1);
      LongVector above = plane.and((high & 1) - 1);
      // The constant bound lets the compiler unroll the loop.
      for (int k = 1; k < BlockGeometry.MAX_PLANES; k++) {
        if (k == width) {
          break;
        }
        offset += BlockGeometry.LINE_BYTES;
        plane = LongVector.fromMemorySegment(LONGS, data, offset, ByteOrder.LITTLE_ENDIAN);
        atLeast = plane.and(atLeast).or(plane.or(atLeast).and(((low >>> k) & 1) - 1));
        above = plane.and(above).or(plane.or(above).and(((high >>> k) & 1) - 1));
      }
      // Whatever is above the high bound is also at least the low one.
      atLeast.lanewise(VectorOperators.XOR, above).intoArray(bits, w);
    }
  }

  static void bytes(
      MemorySegment data,
      long bit,
      int rows,
      int width,
      long mask,
      long addend,
      long limit,
      long[] bits) {
    ByteVector masks = LongVector.broadcast(LONGS, mask).reinterpretAsBytes();
    ByteVector addends = LongVector.broadcast(LONGS, addend).reinterpretAsBytes();
    ByteVector limits = LongVector.broadcast(LONGS, limit).reinterpretAsBytes();
    for (int row = 0; row < rows; row++, bit += width) {
      long found = 0;
      for (int s = 0; s < SLICES; s++) {
        ByteVector codes = SimdSpecies.row(data, bit, s, width, 3).reinterpretAsBytes();
        found |= codes.and(masks).add(addends).lt(limits).toLong() << (s * BYTES.length());
      }
      bits[row] = found;
    }
  }

  static void shorts(
      MemorySegment data,
      long bit,
      int rows,
      int width,
      long mask,
      long addend,
      long limit,
      long[] bits) {
    ShortVector masks = LongVector.broadcast(LONGS, mask).reinterpretAsShorts();
    ShortVector addends = LongVector.broadcast(LONGS, addend).reinterpretAsShorts();
    ShortVector limits = LongVector.broadcast(LONGS, limit).reinterpretAsShorts();
    long word = 0;
    for (int row = 0; row < rows; row++, bit += width) {
      long found = 0;
      for (int s = 0; s < SLICES; s++) {
        ShortVector codes = SimdSpecies.row(data, bit, s, width, 4).reinterpretAsShorts();
        found |= codes.and(masks).add(addends).lt(limits).toLong() << (s * SHORTS.length());
      }
      word = word >>> 32 | found << 32;
      bits[row >>> 1] = word;
    }
  }

  static void ints(
      MemorySegment data,
      long bit,
      int rows,
      int width,
      long mask,
      long addend,
      long limit,
      long[] bits) {
    IntVector masks = LongVector.broadcast(LONGS, mask).reinterpretAsInts();
    IntVector addends = LongVector.broadcast(LONGS, addend).reinterpretAsInts();
    IntVector limits = LongVector.broadcast(LONGS, limit).reinterpretAsInts();
    long word = 0;
    for (int row = 0; row < rows; row++, bit += width) {
      long found = 0;
      for (int s = 0; s < SLICES; s++) {
        IntVector codes = SimdSpecies.row(data, bit, s, width, 5).reinterpretAsInts();
        found |= codes.and(masks).add(addends).lt(limits).toLong() << (s * INTS.length());
      }
      word = word >>> 16 | found << 48;
      bits[row >>> 2] = word;
    }
  }

  static void longs(
      MemorySegment data,
      long bit,
      int rows,
      int width,
      long mask,
      long addend,
      long limit,
      long[] bits) {
    LongVector masks = LongVector.broadcast(LONGS, mask);
    LongVector addends = LongVector.broadcast(LONGS, addend);
    LongVector limits = LongVector.broadcast(LONGS, limit);
    long word = 0;
    for (int row = 0; row < rows; row++, bit += width) {
      long found = 0;
      for (int s = 0; s < SLICES; s++) {
        LongVector codes = SimdSpecies.row(data, bit, s, width, 6);
        found |= codes.and(masks).add(addends).lt(limits).toLong() << (s * LONGS.length());
      }
      word = word >>> 8 | found << 56;
      bits[row >>> 3] = word;
    }
  }
}
