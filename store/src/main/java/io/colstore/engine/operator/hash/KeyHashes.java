package io.colstore.engine.operator.hash;

import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.Vector;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/** Hashes rows of key columns, alike in every JVM. For one long, different keys never collide. */
public final class KeyHashes {
  /** What a NULL is hashed as. */
  private static final long NULL = 0x5851F42D4C957F2DL;

  private static final VarHandle WORD =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private KeyHashes() {}

  public static void of(Vector[] keys, int count, long[] hashes) {
    Arrays.fill(hashes, 0, count, 0);
    for (Vector key : keys) {
      if (key instanceof LongVector longs && !key.hasNulls()) {
        addLongs(longs.values(), count, hashes);
      } else {
        addAny(key, count, hashes);
      }
    }
  }

  private static void addLongs(long[] values, int count, long[] hashes) {
    for (int i = 0; i < count; i++) {
      hashes[i] = mix(hashes[i] + values[i]);
    }
  }

  private static void addAny(Vector key, int count, long[] hashes) {
    for (int i = 0; i < count; i++) {
      long word =
          key.isNull(i)
              ? NULL
              : key instanceof BytesVector bytes
                  ? of(bytes.data(), bytes.start(i), bytes.length(i))
                  : ((LongVector) key).getLong(i);
      hashes[i] = mix(hashes[i] + word);
    }
  }

  private static long of(byte[] data, int from, int length) {
    long hash = length;
    int last = from + length - Long.BYTES;
    if (length >= Long.BYTES) {
      for (int at = from; at < last; at += Long.BYTES) {
        hash = mix(hash + (long) WORD.get(data, at));
      }
      return hash + (long) WORD.get(data, last);
    }
    for (int i = 0; i < length; i++) {
      hash = hash << Byte.SIZE | (data[from + i] & 0xFF);
    }
    return hash;
  }

  /** A permutation of the longs. */
  static long mix(long value) {
    long mixed = value * 0x9E3779B97F4A7C15L;
    mixed = (mixed ^ mixed >>> 32) * 0xD6E8FEB86659FD93L;
    return mixed ^ mixed >>> 32;
  }
}
