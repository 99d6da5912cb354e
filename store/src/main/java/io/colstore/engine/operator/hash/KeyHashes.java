package io.colstore.engine.operator.hash;

import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.Vector;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/** Hashes rows of key columns, alike in every JVM. */
public final class KeyHashes {
  /** What a NULL is hashed as. */
  private static final long NULL = 0x5851F42D4C957F2DL;

  private static final long ODD = 0x9E3779B97F4A7C15L;

  private static final VarHandle WORD =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private static final int CACHED_BYTES = 1 << 19;

  @SuppressWarnings("UnusedVariable") // It keeps the compiler from dropping the loads.
  private static int touched;

  private KeyHashes() {}

  public static void of(Vector[] keys, int count, long[] hashes) {
    of(keys, count, 0, hashes);
  }

  /** Each seed gives other hashes. */
  public static void of(Vector[] keys, int count, int seed, long[] hashes) {
    Arrays.fill(hashes, 0, count, mix(seed));
    for (Vector key : keys) {
      if (key instanceof LongVector longs) {
        if (key.hasNulls()) {
          addLongsOrNulls(longs, count, hashes);
        } else {
          addLongs(longs.values(), count, hashes);
        }
      } else {
        addStrings((BytesVector) key, count, hashes);
      }
    }
  }

  private static void addLongs(long[] values, int count, long[] hashes) {
    for (int i = 0; i < count; i++) {
      hashes[i] = mix(hashes[i] + values[i]);
    }
  }

  private static void addLongsOrNulls(LongVector key, int count, long[] hashes) {
    long[] values = key.values();
    for (int i = 0; i < count; i++) {
      hashes[i] = mix(hashes[i] + (key.isNull(i) ? NULL : values[i]));
    }
  }

  private static void addStrings(BytesVector key, int count, long[] hashes) {
    byte[] data = key.data();
    int[] starts = key.starts();
    int[] lengths = key.lengths();
    touch(data, starts, count);
    for (int i = 0; i < count; i++) {
      hashes[i] = mix(hashes[i] + (key.isNull(i) ? NULL : of(data, starts[i], lengths[i])));
    }
  }

  private static long of(byte[] data, int from, int length) {
    long hash = length * ODD;
    if (length <= Long.BYTES) {
      return hash + head(data, from, length);
    }
    int last = from + length - Long.BYTES;
    for (int at = from; at < last; at += Long.BYTES) {
      hash = (hash + (long) WORD.get(data, at)) * ODD;
      hash ^= hash >>> 29;
    }
    return hash + (long) WORD.get(data, last);
  }

  /** Fetches the start of some strings from a large array, all at once. A start may be -1. */
  static void touch(byte[] data, int[] starts, int count) {
    int sum = 0;
    for (int i = 0; data.length > CACHED_BYTES && i < count; i++) {
      sum += data[Math.min(starts[i] & Integer.MAX_VALUE, data.length - 1)];
    }
    touched = sum;
  }

  /** Up to eight bytes as a number. */
  private static long head(byte[] data, int from, int length) {
    if (length > 0 && from <= data.length - Long.BYTES) {
      return (long) WORD.get(data, from) & -1L >>> (Long.SIZE - Byte.SIZE * length);
    }
    long word = 0;
    for (int i = length - 1; i >= 0; i--) {
      word = word << Byte.SIZE | (data[from + i] & 0xFF);
    }
    return word;
  }

  /** Zero if two stretches of one length are equal. It does not stop at a difference. */
  static long difference(byte[] left, int from, byte[] right, int other, int length) {
    if (length <= Long.BYTES) {
      return head(left, from, length) ^ head(right, other, length);
    }
    int last = length - Long.BYTES;
    long difference = (long) WORD.get(left, from + last) ^ (long) WORD.get(right, other + last);
    for (int at = 0; at < last; at += Long.BYTES) {
      difference |= (long) WORD.get(left, from + at) ^ (long) WORD.get(right, other + at);
    }
    return difference;
  }

  /** A permutation of the longs. */
  static long mix(long value) {
    long mixed = value * ODD;
    mixed = (mixed ^ mixed >>> 32) * 0xD6E8FEB86659FD93L;
    return mixed ^ mixed >>> 32;
  }
}
