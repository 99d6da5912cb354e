package io.colstore.store.encoding;

import io.colstore.store.vector.BytesVector;
import io.colstore.store.vector.LongVector;
import io.colstore.store.vector.Vector;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One long for each row of a leaf, equal where the values are. A long stands for itself. A string
 * of up to 7 bytes is those bytes under its length, and a longer one is a negative hash.
 */
final class Fingerprints {
  private static final long ODD = 0x9E3779B97F4A7C15L;
  private static final int REGISTER_BITS = 11;

  final long[] keys;
  private final int rows;

  /** The strings, if any key is a hash and so proves no equality. */
  private final @Nullable BytesVector hashed;

  Fingerprints(Vector leaf) {
    rows = leaf.size();
    if (leaf instanceof BytesVector bytes) {
      keys = new long[rows];
      hashed = fill(bytes.data(), bytes.starts(), bytes.lengths(), keys) ? bytes : null;
    } else {
      keys = ((LongVector) leaf).values();
      hashed = null;
    }
  }

  private static boolean fill(byte[] data, int[] starts, int[] lengths, long[] keys) {
    long any = 0;
    for (int row = 0; row < keys.length; row++) {
      int length = lengths[row];
      keys[row] =
          length < Long.BYTES
              ? Words.getPart(data, starts[row], length) | (long) length << 56
              : hash(data, starts[row], length) | Long.MIN_VALUE;
      any |= keys[row];
    }
    return any < 0;
  }

  private static long hash(byte[] data, int start, int length) {
    long hash = length * ODD;
    int last = start + length - Long.BYTES;
    for (int at = start; at < last; at += Long.BYTES) {
      hash = fold(hash ^ Words.get(data, at));
    }
    return fold(hash ^ Words.get(data, last));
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
    return keys[row] == keys[other] && confirms(row, other);
  }

  /** Whether two rows with equal keys have equal values. */
  boolean confirms(int row, int other) {
    if (hashed == null || keys[row] >= 0) {
      return true;
    }
    byte[] data = hashed.data();
    int start = hashed.start(row);
    int otherStart = hashed.start(other);
    return Arrays.equals(
        data,
        start,
        start + hashed.length(row),
        data,
        otherStart,
        otherStart + hashed.length(other));
  }

  int runs() {
    int runs = Math.min(1, rows);
    if (hashed == null) {
      for (int row = 1; row < rows; row++) {
        long difference = keys[row] ^ keys[row - 1];
        runs += (int) ((difference | -difference) >>> 63);
      }
    } else {
      for (int row = 1; row < rows; row++) {
        runs += same(row, row - 1) ? 0 : 1;
      }
    }
    return runs;
  }

  /** A HyperLogLog estimate. It sees every row, so their order does not mislead it. */
  long estimateDistinct() {
    // A register keeps the least hash that fell to it, which has the most leading zeros.
    int[] least = new int[1 << REGISTER_BITS];
    Arrays.fill(least, Integer.MAX_VALUE);
    for (int row = 0; row < rows; row++) {
      long hash = spread(keys[row]);
      int register = (int) (hash >>> -REGISTER_BITS);
      least[register] = Math.min(least[register], (int) (hash << REGISTER_BITS >>> 33));
    }
    double sum = 0;
    int empty = 0;
    for (int hash : least) {
      empty += hash == Integer.MAX_VALUE ? 1 : 0;
      sum += hash == Integer.MAX_VALUE ? 1 : Integer.highestOneBit(hash) * 0x1p-31;
    }
    double registers = least.length;
    double estimate = 0.7213 * registers * registers / sum;
    boolean few = estimate < 2.5 * registers && empty > 0;
    return Math.round(few ? registers * Math.log(registers / empty) : estimate);
  }
}
