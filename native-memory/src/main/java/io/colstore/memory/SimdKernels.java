package io.colstore.memory;

import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Objects;

/**
 * The kernels on the Vector API. They take the whole blocks at the start of a span and leave the
 * rest to {@link ScalarKernels}. Only {@link KernelsProvider} refers to this class, by name.
 */
final class SimdKernels implements Kernels {
  static boolean isSupported() {
    return SimdSpecies.BITS >= 128 && ByteOrder.nativeOrder().equals(ByteOrder.LITTLE_ENDIAN);
  }

  @Override
  public boolean isSimd() {
    return true;
  }

  @Override
  public void unpack(PackedArray codes, int from, int count, long base, long[] out, int at) {
    int done = beforeBlock(codes, from, count);
    ScalarKernels.INSTANCE.unpack(codes, from, done, base, out, at);
    int end = done + inBlocks(codes, from + done, count - done);
    SimdUnpack.blocks(codes, from + done, end - done, base, out, at + done);
    ScalarKernels.INSTANCE.unpack(codes, from + end, count - end, base, out, at + end);
  }

  @Override
  public void unpack(PackedArray codes, int from, int count, int[] out, int at) {
    int done = beforeBlock(codes, from, count);
    // This call also refuses codes that are too wide.
    ScalarKernels.INSTANCE.unpack(codes, from, done, out, at);
    int end = done + inBlocks(codes, from + done, count - done);
    SimdUnpack.blocks(codes, from + done, end - done, out, at + done);
    ScalarKernels.INSTANCE.unpack(codes, from + end, count - end, out, at + end);
  }

  @Override
  public void range(PackedArray codes, int from, int count, long low, long high, long[] bits) {
    int inBlocks = inBlocks(codes, from, count);
    int done = SimdRange.isFast(codes.width()) ? inBlocks : 0;
    long max = BlockGeometry.maxCode(codes.width());
    long top = Long.compareUnsigned(high, max) < 0 ? high : max;
    if (Long.compareUnsigned(low, top) > 0) {
      Arrays.fill(bits, 0, Bitmaps.words(count), 0);
      return;
    }
    if (done > 0) {
      SimdRange.test(codes, from, done, low, top, bits);
    }
    if (done < count) {
      ScalarKernels.rangeAfter(done, codes, from, count, low, top, bits);
    }
  }

  @Override
  public void in(PackedArray codes, int from, int count, CodeSet set, long[] bits) {
    int inBlocks = inBlocks(codes, from, count);
    int done = codes.width() < Integer.SIZE ? inBlocks : 0;
    if (done > 0) {
      SimdSet.test(codes, from, done, set, bits);
    }
    if (done < count) {
      ScalarKernels.inAfter(done, codes, from, count, set, bits);
    }
  }

  /** How many codes of the span come before the start of a block. */
  private static int beforeBlock(PackedArray codes, int from, int count) {
    Objects.checkFromIndexSize(from, count, codes.count());
    return Math.min(count, -from & (BlockGeometry.BLOCK_CODES - 1));
  }

  /** How many codes at the start of the span are in whole blocks. */
  private static int inBlocks(PackedArray codes, int from, int count) {
    return beforeBlock(codes, from, count) == 0 && codes.width() > 0
        ? count & -BlockGeometry.BLOCK_CODES
        : 0;
  }
}
