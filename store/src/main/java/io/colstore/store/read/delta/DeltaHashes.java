package io.colstore.store.read.delta;

import io.colstore.store.data.vector.BytesVector;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** 64-bit hashes whose every bit depends on the whole value. None is ever stored. */
final class DeltaHashes {
  private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;
  private static final VarHandle WORD =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private DeltaHashes() {}

  static long of(long value) {
    long mixed = (value ^ (value >>> 32)) * GOLDEN_RATIO;
    mixed = (mixed ^ (mixed >>> 29)) * GOLDEN_RATIO;
    return mixed ^ (mixed >>> 32);
  }

  static long of(BytesVector strings, int row) {
    byte[] data = strings.data();
    int at = strings.start(row);
    int end = at + strings.length(row);
    long hash = of(strings.length(row));
    for (; at <= end - Long.BYTES; at += Long.BYTES) {
      hash = of(hash ^ (long) WORD.get(data, at));
    }
    long rest = 0;
    for (; at < end; at++) {
      rest = (rest << Byte.SIZE) | (data[at] & 0xFF);
    }
    return of(hash ^ rest);
  }
}
