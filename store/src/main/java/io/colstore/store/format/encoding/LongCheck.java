package io.colstore.store.format.encoding;

import io.colstore.memory.PackedArray;
import io.colstore.store.data.predicate.Ranges;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.Vector;

/** Tests decoded longs against bounds: a few by comparing with each, and many by a search. */
final class LongCheck implements DecodingMatcher.Check {
  private static final int FEW = 4;

  private final long[] bounds;

  /** The values from the second bound to the last are cut into buckets of {@code 2^shift}. */
  private final int shift;

  /** The number of bounds before each bucket, which leaves little to search. */
  private final int[] ranks;

  LongCheck(long[] bounds) {
    this.bounds = bounds;
    if (bounds.length <= FEW) {
      shift = 0;
      ranks = new int[0];
      return;
    }
    // The first bound is left out, as that of a negated set lies far from the others.
    long span = bounds[bounds.length - 1] - bounds[1];
    shift = Math.max(0, PackedArray.widthOf(span) - PackedArray.widthOf(bounds.length) - 2);
    ranks = new int[(int) (span >>> shift) + 2];
    ranks[0] = 1;
    for (int i = 1; i < bounds.length; i++) {
      ranks[bucket(bounds[i]) + 1]++;
    }
    for (int i = 1; i < ranks.length; i++) {
      ranks[i] += ranks[i - 1];
    }
  }

  @Override
  public void run(Vector decoded, long[] matches) {
    long[] values = ((LongVector) decoded).values();
    for (int from = 0; from < decoded.size(); from += Long.SIZE) {
      int count = Math.min(Long.SIZE, decoded.size() - from);
      matches[from >>> 6] =
          bounds.length <= FEW ? compare(values, from, count) : search(values, from, count);
    }
  }

  private long compare(long[] values, int from, int count) {
    long word = 0;
    for (int i = 0; i < bounds.length; i += 2) {
      long high = i + 1 < bounds.length ? bounds[i + 1] - 1 : Long.MAX_VALUE;
      word |= between(values, from, count, bounds[i], high);
    }
    return word;
  }

  private static long between(long[] values, int from, int count, long low, long high) {
    long span = high - low;
    long outside = 0;
    for (int i = count - 1; i >= 0; i--) {
      // The borrow of span - offset, as arithmetic: a branch would often be mispredicted.
      long offset = values[from + i] - low;
      outside = outside << 1 | ((~span & offset) | ((~span | offset) & (span - offset))) >>> 63;
    }
    return ~outside & (-1L >>> -count);
  }

  private long search(long[] values, int from, int count) {
    long word = 0;
    for (int i = 0; i < count; i++) {
      word |= (rank(values[from + i]) & 1L) << i;
    }
    return word;
  }

  private int rank(long value) {
    if (value < bounds[1]) {
      return value < bounds[0] ? 0 : 1;
    }
    if (value >= bounds[bounds.length - 1]) {
      return bounds.length;
    }
    int bucket = bucket(value);
    return Ranges.rank(bounds, ranks[bucket], ranks[bucket + 1], value);
  }

  private int bucket(long value) {
    return (int) ((value - bounds[1]) >>> shift);
  }
}
