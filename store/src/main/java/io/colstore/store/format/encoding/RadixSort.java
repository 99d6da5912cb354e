package io.colstore.store.format.encoding;

import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.Vector;
import java.util.ArrayDeque;
import java.util.Deque;

/** Sorts rows by their values: longs in one go, and strings by seven bytes at a time. */
final class RadixSort {
  private static final int FEW = 48;
  private static final int STRIDE = Long.BYTES - 1;

  /** Rows whose strings agree in their first {@code depth} bytes. */
  private record Tie(int from, int to, int depth) {}

  private final int[] rows;
  private final long[] keys;
  private final int[] spareRows;
  private final long[] spareKeys;

  private RadixSort(int[] rows, int count) {
    this.rows = rows;
    keys = new long[count];
    spareRows = new int[count];
    spareKeys = new long[count];
  }

  /** Sorts the first {@code count} of some rows of a leaf. */
  static void sort(Vector leaf, int[] rows, int count) {
    RadixSort sort = new RadixSort(rows, count);
    if (leaf instanceof BytesVector bytes) {
      sort.sortStrings(bytes);
    } else {
      long[] values = ((LongVector) leaf).values();
      long min = Long.MAX_VALUE;
      for (int i = 0; i < count; i++) {
        sort.keys[i] = values[rows[i]];
        min = Math.min(min, sort.keys[i]);
      }
      for (int i = 0; i < count; i++) {
        sort.keys[i] -= min;
      }
      sort.sortByKeys(0, count);
    }
  }

  private void sortStrings(BytesVector strings) {
    Deque<Tie> ties = new ArrayDeque<>();
    ties.push(new Tie(0, keys.length, 0));
    while (!ties.isEmpty()) {
      Tie tie = ties.pop();
      for (int i = tie.from; i < tie.to; i++) {
        // The last byte of a key tells a string that ends from one that goes on with zeros.
        int left = strings.length(rows[i]) - tie.depth;
        int start = strings.start(rows[i]) + tie.depth;
        long part = UnalignedLongs.getPart(strings.data(), start, Math.min(left, STRIDE));
        keys[i] = Long.reverseBytes(part) | Math.min(left, Long.BYTES);
      }
      sortByKeys(tie.from, tie.to);
      for (int from = tie.from, to = from; from < tie.to; from = to) {
        while (to < tie.to && keys[to] == keys[from]) {
          to++;
        }
        if (to - from > 1 && (byte) keys[from] == Long.BYTES) {
          ties.push(new Tie(from, to, tie.depth + STRIDE));
        }
      }
    }
  }

  /** Sorts by unsigned keys, and skips the bytes in which all of them agree. */
  private void sortByKeys(int from, int to) {
    if (to - from <= FEW) {
      insertionSort(from, to);
      return;
    }
    long varying = 0;
    for (int i = from; i < to; i++) {
      varying |= keys[i] ^ keys[from];
    }
    boolean inSpare = false;
    for (int shift = 0; shift < Long.SIZE; shift += Byte.SIZE) {
      if ((varying >>> shift & 0xFF) != 0) {
        if (inSpare) {
          distribute(spareKeys, spareRows, from, to, shift, keys, rows);
        } else {
          distribute(keys, rows, from, to, shift, spareKeys, spareRows);
        }
        inSpare = !inSpare;
      }
    }
    if (inSpare) {
      System.arraycopy(spareKeys, from, keys, from, to - from);
      System.arraycopy(spareRows, from, rows, from, to - from);
    }
  }

  private static void distribute(
      long[] keys, int[] rows, int from, int to, int shift, long[] outKeys, int[] outRows) {
    int[] next = new int[256];
    for (int i = from; i < to; i++) {
      next[(int) (keys[i] >>> shift) & 0xFF]++;
    }
    for (int digit = 0, start = from; digit < next.length; digit++) {
      int size = next[digit];
      next[digit] = start;
      start += size;
    }
    for (int i = from; i < to; i++) {
      int at = next[(int) (keys[i] >>> shift) & 0xFF]++;
      outKeys[at] = keys[i];
      outRows[at] = rows[i];
    }
  }

  private void insertionSort(int from, int to) {
    for (int i = from + 1; i < to; i++) {
      long key = keys[i];
      int row = rows[i];
      int at = i;
      for (; at > from && Long.compareUnsigned(keys[at - 1], key) > 0; at--) {
        keys[at] = keys[at - 1];
        rows[at] = rows[at - 1];
      }
      keys[at] = key;
      rows[at] = row;
    }
  }
}
