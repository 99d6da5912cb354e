package io.colstore.store.format.encoding;

import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Eight bytes at a time, at any alignment. */
final class UnalignedLongs {
  /** A little-endian word of mapped memory. */
  static final ValueLayout.OfLong STORED =
      ValueLayout.JAVA_LONG_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);

  private static final VarHandle IN_ARRAY =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private UnalignedLongs() {}

  /** The little-endian word at an index. Bytes past the end of the array are zero. */
  static long get(byte[] data, int at) {
    return at <= data.length - Long.BYTES ? (long) IN_ARRAY.get(data, at) : getLast(data, at);
  }

  private static long getLast(byte[] data, int at) {
    long word = 0;
    for (int i = data.length - 1; i >= at; i--) {
      word = word << Byte.SIZE | (data[i] & 0xFF);
    }
    return word;
  }

  /** The first 0 to 7 bytes of the word at an index. */
  static long getPart(byte[] data, int at, int length) {
    return get(data, at) & ~(-1L << (length * Byte.SIZE));
  }

  static void set(byte[] data, int at, long word) {
    IN_ARRAY.set(data, at, word);
  }
}
