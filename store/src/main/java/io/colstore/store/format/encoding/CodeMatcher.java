package io.colstore.store.format.encoding;

import io.colstore.memory.Bitmaps;
import io.colstore.memory.CodeSet;
import io.colstore.memory.Kernels;
import io.colstore.memory.PackedArray;
import org.jspecify.annotations.Nullable;

/** Tests packed codes in place, with a kernel for each of a few ranges or with one for a set. */
final class CodeMatcher implements ValueMatcher {
  /** Up to so many ranges are faster than a set. */
  private static final int FEW_RANGES = 2;

  /** Up to so many ranges are faster than decoding. */
  private static final int MAX_RANGES = 12;

  private final PackedArray codes;
  private final Kernels kernels;

  /** Ranges that all end, of the codes that match or, if negated, of those that do not. */
  private final long[] bounds;

  private final boolean negated;
  private final @Nullable CodeSet set;

  /** Testing one row alone takes about as long as testing so many with the kernels. */
  private final int fetchCost;

  private long[] found = {};
  private long[] more = {};

  private CodeMatcher(
      PackedArray codes, Kernels kernels, long[] bounds, boolean negated, @Nullable CodeSet set) {
    this.codes = codes;
    this.kernels = kernels;
    this.bounds = bounds;
    this.negated = negated;
    this.set = set;
    fetchCost = set == null && kernels.isSimd() ? 256 : 32;
  }

  /** Matches the codes within bounds, none of which is negative. */
  static ValueMatcher of(PackedArray codes, Kernels kernels, long[] bounds) {
    boolean negated = bounds.length % 2 == 1;
    long[] closed = negated ? complement(bounds) : bounds;
    if (closed.length == 0) {
      return ValueMatcher.always(negated);
    }
    int ranges = closed.length / 2;
    long end = closed[closed.length - 1];
    // A set must not take longer to build than the column takes to test.
    if (ranges > FEW_RANGES && end <= Math.clamp(16L * codes.count(), 4096, 1 << 28)) {
      long[] members = new long[Bitmaps.words((int) end)];
      for (int i = 0; i < closed.length; i += 2) {
        Bitmaps.setRange(members, (int) closed[i], (int) closed[i + 1]);
      }
      return new CodeMatcher(codes, kernels, closed, negated, CodeSet.of(members, (int) end));
    }
    return ranges <= MAX_RANGES
        ? new CodeMatcher(codes, kernels, closed, negated, null)
        : new DecodingMatcher(new FrameOfReferenceEncoding(0, 1, codes, kernels), bounds);
  }

  private static long[] complement(long[] bounds) {
    LongBounds others = new LongBounds();
    others.add(0);
    for (long bound : bounds) {
      others.add(bound);
    }
    return others.toArray();
  }

  @Override
  public void retain(int from, int count, long[] bits) {
    if ((long) Bitmaps.cardinality(bits, count) * fetchCost < count) {
      retainEach(from, count, bits);
      return;
    }
    if (found.length < Bitmaps.words(count)) {
      found = new long[Bitmaps.words(count)];
      more = new long[found.length];
    }
    if (set != null) {
      kernels.in(codes, from, count, set, found);
    } else {
      select(0, from, count, found);
      for (int i = 2; i < bounds.length; i += 2) {
        select(i, from, count, more);
        Bitmaps.or(found, more, count);
      }
    }
    if (negated) {
      Bitmaps.andNot(bits, found, count);
    } else {
      Bitmaps.and(bits, found, count);
    }
  }

  private void select(int bound, int from, int count, long[] out) {
    kernels.range(codes, from, count, bounds[bound], bounds[bound + 1] - 1, out);
  }

  private void retainEach(int from, int count, long[] bits) {
    for (int w = 0; w < Bitmaps.words(count); w++) {
      for (long word = bits[w]; word != 0; word &= word - 1) {
        int index = w * Long.SIZE + Long.numberOfTrailingZeros(word);
        if (LongBounds.contains(bounds, codes.get(from + index)) == negated) {
          Bitmaps.clear(bits, index);
        }
      }
    }
  }
}
