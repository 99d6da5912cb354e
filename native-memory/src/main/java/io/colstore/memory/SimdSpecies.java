package io.colstore.memory;

import java.lang.foreign.MemorySegment;
import java.nio.ByteOrder;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;

/** The one vector size that all kernels use. A line of a block is read in slices of this size. */
final class SimdSpecies {
  static final int BITS =
      Math.min(BlockGeometry.BLOCK_CODES, VectorShape.preferredShape().vectorBitSize());
  static final int SLICE_BYTES = BITS / Byte.SIZE;
  static final int SLICES = BlockGeometry.LINE_BYTES / SLICE_BYTES;

  private static final VectorShape SHAPE = VectorShape.forBitSize(BITS);
  static final VectorSpecies<Byte> BYTES = SHAPE.withLanes(byte.class);
  static final VectorSpecies<Short> SHORTS = SHAPE.withLanes(short.class);
  static final VectorSpecies<Integer> INTS = SHAPE.withLanes(int.class);
  static final VectorSpecies<Long> LONGS = SHAPE.withLanes(long.class);

  private SimdSpecies() {}

  /**
   * One slice of a row of lanes, with each code at the bottom of its lane and arbitrary bits above
   * it. Callers must call this in their hottest loop, or it is not inlined and its result is boxed.
   *
   * @param bit the row's number in the array times the width
   */
  static LongVector row(MemorySegment data, long bit, int slice, int width, int laneShift) {
    // With + for |, the compiler tries to hoist the bounds checks instead of unrolling the caller's
    // loop over slices, which makes it several times slower.
    long offset = (bit >>> laneShift) * BlockGeometry.LINE_BYTES | (long) slice * SLICE_BYTES;
    int start = (int) bit & ((1 << laneShift) - 1);
    int room = (1 << laneShift) - width;
    long ones = BlockGeometry.ones(laneShift);
    LongVector line = LongVector.fromMemorySegment(LONGS, data, offset, ByteOrder.LITTLE_ENDIAN);
    if (start <= room) {
      return line.lanewise(VectorOperators.LSHR, start);
    }
    LongVector next =
        LongVector.fromMemorySegment(
            LONGS, data, offset + BlockGeometry.LINE_BYTES, ByteOrder.LITTLE_ENDIAN);
    return line.lanewise(VectorOperators.LSHR, room)
        .bitwiseBlend(next, (ones << (start - room)) - ones);
  }
}
