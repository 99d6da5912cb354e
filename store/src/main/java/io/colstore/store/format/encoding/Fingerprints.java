package io.colstore.store.format.encoding;

import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.Vector;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One long for each row of a leaf, equal where the values are. A long stands for itself. A string
 * of up to 7 bytes is those bytes under its length. A longer one is negative: a hash, which proves
 * no equality, over its length.
 */
final class Fingerprints {
  private static final long ODD = 0x9E3779B97F4A7C15L;
  private static final int REGISTER_BITS = 11;

  final long[] keys;
  private final int rows;

  private final @Nullable BytesVector strings;
  private byte[] ranks = {};

  Fingerprints(Vector leaf) {
    rows = leaf.size();
    if (leaf instanceof BytesVector bytes) {
      strings = bytes;
      keys = new long[rows];
      fill(bytes.data(), bytes.starts(), bytes.lengths(), keys);
    } else {
      strings = null;
      keys = ((LongVector) leaf).values();
    }
  }

  private static void fill(byte[] data, int[] starts, int[] lengths, long[] keys) {
    for (int row = 0; row < keys.length; row++) {
      int length = lengths[row];
      keys[row] =
          length < Long.BYTES
              ? UnalignedLongs.getPart(data, starts[row], length) | (long) length << 56
              : Long.MIN_VALUE | hash(data, starts[row], length) << 31 | length;
    }
  }

  private static long hash(byte[] data, int start, int length) {
    long hash = length * ODD;
    int last = start + length - Long.BYTES;
    for (int at = start; at < last; at += Long.BYTES) {
      hash = fold(hash ^ UnalignedLongs.get(data, at));
    }
    return spread(fold(hash ^ UnalignedLongs.get(data, last))) >>> 32;
  }

  private static long fold(long word) {
    return (word * ODD) ^ Math.multiplyHigh(word, ODD);
  }

  /** A hash of a key whose high bits are all usable. */
  static long spread(long key) {
    long product = (key ^ key >>> 32) * ODD;
    return (product ^ product >>> 29) * ODD;
  }

  boolean same(int row, int other) {
    return keys[row] == keys[other] && confirms(row, witness(other));
  }

  /** What {@link #confirms} needs to know of a row: where its string starts. */
  int witness(int row) {
    return strings == null ? 0 : strings.start(row);
  }

  /** Whether a row has the value of another with the same key. */
  boolean confirms(int row, int witness) {
    if (strings == null || keys[row] >= 0) {
      return true;
    }
    byte[] data = strings.data();
    int start = strings.start(row);
    int last = strings.length(row) - Long.BYTES;
    long difference =
        UnalignedLongs.get(data, start + last) ^ UnalignedLongs.get(data, witness + last);
    for (int i = 0; i < last; i += Long.BYTES) {
      difference |= UnalignedLongs.get(data, start + i) ^ UnalignedLongs.get(data, witness + i);
    }
    return difference == 0;
  }

  /** The number of runs of equal keys. */
  int runs() {
    int runs = Math.min(1, rows);
    for (int row = 1; row < rows; row++) {
      long difference = keys[row] ^ keys[row - 1];
      runs += (int) ((difference | -difference) >>> 63);
    }
    return runs;
  }

  /** The row after each run of equal values. */
  LongVector runEnds() {
    LongVector ends = new LongVector(new long[runs()], 0);
    for (int row = 1; row <= rows; row++) {
      if (row == rows || !same(row, row - 1)) {
        ends.append(row);
      }
    }
    return ends;
  }

  /** A HyperLogLog estimate. It sees every row, so their order does not mislead it. */
  long estimateDistinct() {
    return Math.round(DistinctSketch.estimate(ranks()));
  }

  DistinctSketch sketch() {
    byte[] fine = ranks();
    byte[] coarse = new byte[DistinctSketch.REGISTERS];
    for (int i = 0; i < fine.length; i++) {
      int register = i / (fine.length / coarse.length);
      coarse[register] = (byte) Math.max(coarse[register], fine[i]);
    }
    return new DistinctSketch(coarse);
  }

  private byte[] ranks() {
    if (ranks.length == 0) {
      // A register keeps the least hash that fell to it, which has the most leading zeros.
      int[] least = new int[1 << REGISTER_BITS];
      Arrays.fill(least, Integer.MAX_VALUE);
      for (int row = 0; row < rows; row++) {
        long hash = spread(keys[row]);
        int register = (int) (hash >>> -REGISTER_BITS);
        least[register] = Math.min(least[register], (int) (hash << REGISTER_BITS >>> 33));
      }
      ranks = new byte[least.length];
      for (int i = 0; i < least.length; i++) {
        ranks[i] =
            (byte) (least[i] == Integer.MAX_VALUE ? 0 : Integer.numberOfLeadingZeros(least[i]));
      }
    }
    return ranks;
  }
}
