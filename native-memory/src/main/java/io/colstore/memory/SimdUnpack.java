package io.colstore.memory;

import static io.colstore.memory.Vectors.BYTES;
import static io.colstore.memory.Vectors.INTS;
import static io.colstore.memory.Vectors.LONGS;
import static io.colstore.memory.Vectors.SLICES;
import static io.colstore.memory.Vectors.SLICE_BYTES;

import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorOperators;

/**
 * Unpacks a block in two steps: first into a buffer with one code in each lane, then from those
 * lanes to ints or longs. Four small loops so serve every width, and they are compiled early.
 */
final class SimdUnpack {
  // For each byte of a vector, the byte of a plane's word that holds its bit.
  private static final byte[] PLANE_BYTES = new byte[Lanes.LINE_BYTES];
  // By lane shift: for each int of an output vector, the bit of the input where it starts.
  private static final int[][] INT_STARTS = new int[7][INTS.length()];
  private static final int[][] LONG_STARTS = new int[7][INTS.length()];

  static {
    for (int i = 0; i < PLANE_BYTES.length; i++) {
      PLANE_BYTES[i] = (byte) (i / Byte.SIZE);
    }
    for (int laneShift = 0; laneShift < INT_STARTS.length; laneShift++) {
      for (int i = 0; i < INTS.length(); i++) {
        INT_STARTS[laneShift][i] = i << laneShift;
        LONG_STARTS[laneShift][i] = ((i / 2) << laneShift) + (i % 2) * Integer.SIZE;
      }
    }
  }

  private final PackedArray codes;
  private final int laneShift;
  private final byte[] lanes;

  /** An unpacker for one thread, of codes whose width is not zero. */
  SimdUnpack(PackedArray codes) {
    this.codes = codes;
    laneShift = Lanes.laneShift(codes.width());
    // The second step loads a whole vector even for the last few lanes.
    lanes = new byte[(Lanes.LINE_BYTES << laneShift) + SLICE_BYTES];
  }

  /** Unpacks the block that starts at {@code from}. */
  void block(int from, long base, long[] out, int at) {
    fillLanes(from);
    toLongs(lanes, laneShift, Lanes.maxCode(codes.width()), base, out, at);
  }

  /** Unpacks the block that starts at {@code from}. The width is 32 or less. */
  void block(int from, int[] out, int at) {
    fillLanes(from);
    toInts(lanes, laneShift, (int) Lanes.maxCode(codes.width()), out, at);
  }

  private void fillLanes(int from) {
    int width = codes.width();
    long line = Lanes.line(from, width);
    if (width <= Lanes.MAX_PLANES) {
      Arrays.fill(lanes, (byte) 0);
      for (int k = 0; k < width; k++) {
        addPlane(codes.data(), (line + k) * Lanes.LINE_BYTES, (byte) (1 << k), lanes);
      }
    } else {
      copyRows(codes.data(), line << laneShift, width, laneShift, lanes);
    }
  }

  private static void addPlane(MemorySegment data, long offset, byte weight, byte[] lanes) {
    ByteVector source = ByteVector.fromArray(BYTES, PLANE_BYTES, 0);
    ByteVector diagonal = LongVector.broadcast(LONGS, Lanes.DIAGONAL).reinterpretAsBytes();
    for (int i = 0; i < Lanes.BLOCK_CODES; i += SLICE_BYTES) {
      long word = data.get(PackedArray.WORD, offset + (i >>> 6) * (long) Long.BYTES) >>> i;
      ByteVector spread = source.selectFrom(LongVector.broadcast(LONGS, word).reinterpretAsBytes());
      ByteVector sum = ByteVector.fromArray(BYTES, lanes, i);
      sum.blend(sum.or(weight), spread.and(diagonal).eq(diagonal)).intoArray(lanes, i);
    }
  }

  private static void copyRows(
      MemorySegment data, long bit, int width, int laneShift, byte[] lanes) {
    for (int row = 0; row < 1 << laneShift; row++, bit += width) {
      for (int s = 0; s < SLICES; s++) {
        ByteVector slice = Vectors.row(data, bit, s, width, laneShift).reinterpretAsBytes();
        slice.intoArray(lanes, row * Lanes.LINE_BYTES | s * SLICE_BYTES);
      }
    }
  }

  private static void toInts(byte[] lanes, int laneShift, int max, int[] out, int at) {
    IntVector starts = IntVector.fromArray(INTS, INT_STARTS[laneShift], 0);
    IntVector source = starts.lanewise(VectorOperators.LSHR, 5);
    for (int i = 0; i < Lanes.BLOCK_CODES; i += INTS.length()) {
      IntVector input =
          ByteVector.fromArray(BYTES, lanes, i << (laneShift - 3)).reinterpretAsInts();
      source
          .selectFrom(input)
          .lanewise(VectorOperators.LSHR, starts)
          .and(max)
          .intoArray(out, at + i);
    }
  }

  /** Moves ints, not longs, because 128-bit vectors have no instruction that permutes longs. */
  private static void toLongs(
      byte[] lanes, int laneShift, long max, long base, long[] out, int at) {
    IntVector starts = IntVector.fromArray(INTS, LONG_STARTS[laneShift], 0);
    IntVector source = starts.lanewise(VectorOperators.LSHR, 5);
    for (int i = 0; i < Lanes.BLOCK_CODES; i += LONGS.length()) {
      IntVector input =
          ByteVector.fromArray(BYTES, lanes, i << (laneShift - 3)).reinterpretAsInts();
      IntVector halves = source.selectFrom(input).lanewise(VectorOperators.LSHR, starts);
      halves.reinterpretAsLongs().and(max).add(base).intoArray(out, at + i);
    }
  }
}
