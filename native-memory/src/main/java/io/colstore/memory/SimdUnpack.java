package io.colstore.memory;

import static io.colstore.memory.SimdSpecies.BYTES;
import static io.colstore.memory.SimdSpecies.INTS;
import static io.colstore.memory.SimdSpecies.LONGS;
import static io.colstore.memory.SimdSpecies.SLICES;
import static io.colstore.memory.SimdSpecies.SLICE_BYTES;

import java.lang.foreign.MemorySegment;
import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorOperators;

/**
 * Unpacks a block in two steps: first into a buffer with one code in each lane, then from those
 * lanes to ints or longs. Four small loops so serve every width, and they are compiled early.
 */
final class SimdUnpack {
  private static final NonInlinedLoop ADD_PLANE = new NonInlinedLoop(SimdUnpack.class, "addPlane");
  private static final NonInlinedLoop COPY_ROWS = new NonInlinedLoop(SimdUnpack.class, "copyRows");
  private static final NonInlinedLoop TO_INTS = new NonInlinedLoop(SimdUnpack.class, "toInts");
  private static final NonInlinedLoop TO_LONGS = new NonInlinedLoop(SimdUnpack.class, "toLongs");

  // A block in the widest lanes. With narrower ones, the last loads run on into unused bytes.
  private static final ThreadLocal<byte[]> BUFFER =
      ThreadLocal.withInitial(() -> new byte[BlockGeometry.BLOCK_CODES * Long.BYTES]);

  // For each byte of a vector, the byte of a plane's word that holds its bit.
  private static final byte[] PLANE_BYTES = new byte[BlockGeometry.LINE_BYTES];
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

  private SimdUnpack() {}

  /** Unpacks whole blocks of codes whose width is not zero. */
  static void blocks(PackedArray codes, int from, int count, long base, long[] out, int at) {
    int laneShift = BlockGeometry.laneShift(codes.width());
    long max = BlockGeometry.maxCode(codes.width());
    try {
      for (int done = 0; done < count; done += BlockGeometry.BLOCK_CODES) {
        TO_LONGS
            .handle()
            .invokeExact(lanes(codes, from + done), laneShift, max, base, out, at + done);
      }
    } catch (Throwable thrown) {
      throw NonInlinedLoop.unchecked(thrown);
    }
  }

  /** Unpacks whole blocks of codes that are 1 to 32 bits wide. */
  static void blocks(PackedArray codes, int from, int count, int[] out, int at) {
    int laneShift = BlockGeometry.laneShift(codes.width());
    int max = (int) BlockGeometry.maxCode(codes.width());
    try {
      for (int done = 0; done < count; done += BlockGeometry.BLOCK_CODES) {
        TO_INTS.handle().invokeExact(lanes(codes, from + done), laneShift, max, out, at + done);
      }
    } catch (Throwable thrown) {
      throw NonInlinedLoop.unchecked(thrown);
    }
  }

  /** This thread's buffer, filled with the block. Bits above the width are arbitrary. */
  private static byte[] lanes(PackedArray codes, int from) throws Throwable {
    byte[] lanes = BUFFER.get();
    int width = codes.width();
    long line = BlockGeometry.line(from, width);
    if (width <= BlockGeometry.MAX_PLANES) {
      for (int k = 0; k < width; k++) {
        ADD_PLANE
            .handle()
            .invokeExact(
                codes.data(), (line + k) * BlockGeometry.LINE_BYTES, (byte) (1 << k), lanes);
      }
    } else {
      int laneShift = BlockGeometry.laneShift(width);
      COPY_ROWS.handle().invokeExact(codes.data(), line << laneShift, width, laneShift, lanes);
    }
    return lanes;
  }

  /** Overwrites one bit of each lane with the plane. */
  static void addPlane(MemorySegment data, long offset, byte weight, byte[] lanes) {
    ByteVector source = ByteVector.fromArray(BYTES, PLANE_BYTES, 0);
    ByteVector diagonal = LongVector.broadcast(LONGS, BlockGeometry.DIAGONAL).reinterpretAsBytes();
    for (int i = 0; i < BlockGeometry.BLOCK_CODES; i += SLICE_BYTES) {
      long word = data.get(PackedArray.WORD, offset + (i >>> 6) * (long) Long.BYTES) >>> i;
      ByteVector spread = source.selectFrom(LongVector.broadcast(LONGS, word).reinterpretAsBytes());
      ByteVector off = ByteVector.fromArray(BYTES, lanes, i).and((byte) ~weight);
      off.blend(off.or(weight), spread.and(diagonal).eq(diagonal)).intoArray(lanes, i);
    }
  }

  static void copyRows(MemorySegment data, long bit, int width, int laneShift, byte[] lanes) {
    for (int row = 0; row < 1 << laneShift; row++, bit += width) {
      for (int s = 0; s < SLICES; s++) {
        ByteVector slice = SimdSpecies.row(data, bit, s, width, laneShift).reinterpretAsBytes();
        slice.intoArray(lanes, row * BlockGeometry.LINE_BYTES | s * SLICE_BYTES);
      }
    }
  }

  static void toInts(byte[] lanes, int laneShift, int max, int[] out, int at) {
    IntVector starts = IntVector.fromArray(INTS, INT_STARTS[laneShift], 0);
    IntVector source = starts.lanewise(VectorOperators.LSHR, 5);
    for (int i = 0; i < BlockGeometry.BLOCK_CODES; i += INTS.length()) {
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
  static void toLongs(byte[] lanes, int laneShift, long max, long base, long[] out, int at) {
    IntVector starts = IntVector.fromArray(INTS, LONG_STARTS[laneShift], 0);
    IntVector source = starts.lanewise(VectorOperators.LSHR, 5);
    for (int i = 0; i < BlockGeometry.BLOCK_CODES; i += LONGS.length()) {
      IntVector input =
          ByteVector.fromArray(BYTES, lanes, i << (laneShift - 3)).reinterpretAsInts();
      IntVector halves = source.selectFrom(input).lanewise(VectorOperators.LSHR, starts);
      halves.reinterpretAsLongs().and(max).add(base).intoArray(out, at + i);
    }
  }
}
