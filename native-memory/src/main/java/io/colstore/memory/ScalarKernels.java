package io.colstore.memory;

import java.util.Arrays;
import java.util.Objects;

/**
 * The kernels as plain loops, which decode 64 codes and then test them. The vector kernels leave
 * them whatever is not a whole block.
 */
final class ScalarKernels implements Kernels {
  static final ScalarKernels INSTANCE = new ScalarKernels();

  private ScalarKernels() {}

  @Override
  public boolean isSimd() {
    return false;
  }

  @Override
  public void unpack(PackedArray codes, int from, int count, long base, long[] out, int at) {
    Objects.checkFromIndexSize(from, count, codes.count());
    codes.decode(from, count, base, out, at);
  }

  @Override
  public void unpack(PackedArray codes, int from, int count, int[] out, int at) {
    Objects.checkFromIndexSize(from, count, codes.count());
    if (codes.width() > Integer.SIZE) {
      throw new IllegalArgumentException("Codes of " + codes.width() + " bits do not fit an int.");
    }
    long[] group = new long[Math.min(Long.SIZE, count)];
    for (int done = 0, step; done < count; done += step) {
      step = Math.min(Long.SIZE, count - done);
      codes.decode(from + done, step, 0, group, 0);
      for (int i = 0; i < step; i++) {
        out[at + done + i] = (int) group[i];
      }
    }
  }

  @Override
  public void range(PackedArray codes, int from, int count, long low, long high, long[] bits) {
    Objects.checkFromIndexSize(from, count, codes.count());
    if (Long.compareUnsigned(low, high) > 0) {
      Arrays.fill(bits, 0, Bitmaps.words(count), 0);
    } else {
      rangeAfter(0, codes, from, count, low, high, bits);
    }
  }

  @Override
  public void in(PackedArray codes, int from, int count, CodeSet set, long[] bits) {
    Objects.checkFromIndexSize(from, count, codes.count());
    inAfter(0, codes, from, count, set, bits);
  }

  /** Finishes a test of a range that is not empty, after a multiple of 64 codes. */
  static void rangeAfter(
      int start, PackedArray codes, int from, int count, long low, long high, long[] bits) {
    // Adding the sign bit turns the unsigned comparison into a signed one.
    long span = high - low + Long.MIN_VALUE;
    long[] group = new long[Math.min(Long.SIZE, count - start)];
    for (int done = start, step; done < count; done += step) {
      step = Math.min(Long.SIZE, count - done);
      codes.decode(from + done, step, Long.MIN_VALUE - low, group, 0);
      long word = 0;
      for (int i = 0; i < step; i++) {
        word |= (group[i] <= span ? 1L : 0L) << i;
      }
      bits[done >>> 6] = word;
    }
  }

  /** Finishes a test of a set, after a multiple of 64 codes. */
  static void inAfter(int start, PackedArray codes, int from, int count, CodeSet set, long[] bits) {
    long[] group = new long[Math.min(Long.SIZE, count - start)];
    for (int done = start, step; done < count; done += step) {
      step = Math.min(Long.SIZE, count - done);
      codes.decode(from + done, step, 0, group, 0);
      long word = 0;
      for (int i = 0; i < step; i++) {
        word |= (long) set.bit(group[i]) << i;
      }
      bits[done >>> 6] = word;
    }
  }
}
