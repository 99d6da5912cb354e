package io.colstore.engine.expression;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/** Finds bytes among other bytes. */
final class ByteSearch {
  private static final VarHandle WORD =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long ONES = 0x0101_0101_0101_0101L;
  private static final long TOPS = 0x8080_8080_8080_8080L;

  private ByteSearch() {}

  static boolean isAt(byte[] data, int at, byte[] part, int from, int length) {
    return Arrays.equals(data, at, at + length, part, from, from + length);
  }

  /** Where a part first lies within {@code [start, end)} of the data, or -1. */
  static int find(byte[] data, int start, int end, byte[] part, int from, int length) {
    if (length == 0) {
      return start;
    }
    int last = end - length;
    int at = start;
    // Eight places at a time are tested for the part's first and last byte.
    long head = (part[from] & 0xFF) * ONES;
    long tail = (part[from + length - 1] & 0xFF) * ONES;
    for (int limit = Math.min(last, data.length - length - 7); at <= limit; at += Long.BYTES) {
      long misses =
          ((long) WORD.get(data, at) ^ head) | ((long) WORD.get(data, at + length - 1) ^ tail);
      for (long hits = (misses - ONES) & ~misses & TOPS; hits != 0; hits &= hits - 1) {
        int place = at + (Long.numberOfTrailingZeros(hits) >> 3);
        if (place <= last && isAt(data, place, part, from, length)) {
          return place;
        }
      }
    }
    for (; at <= last; at++) {
      if (data[at] == part[from] && isAt(data, at, part, from, length)) {
        return at;
      }
    }
    return -1;
  }
}
