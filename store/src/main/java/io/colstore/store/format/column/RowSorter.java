package io.colstore.store.format.column;

import io.colstore.memory.PackedArray;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.format.encoding.DictionaryColumn;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Sorts rows by a key: ascending, NULLs first, and stable. */
public final class RowSorter {
  private static final int DIGIT_BITS = 11;
  private static final int DIGITS = 1 << DIGIT_BITS;

  private RowSorter() {}

  /**
   * The positions 0 to {@code rows} in the order of the key's columns, which are asked for one at a
   * time.
   */
  public static <K> RowSelection sort(int rows, List<K> key, Function<K, Vector> columns) {
    int[] order = null;
    for (K field : key.reversed()) {
      order =
          sortBy(
              columns.apply(field),
              order == null ? IntStream.range(0, rows).toArray() : order,
              /* descending= */ false,
              /* nullsFirst= */ true);
    }
    return order == null || isIdentity(order)
        ? RowSelection.range(0, rows)
        : RowSelection.at(order);
  }

  /** Compares two keys, in which null stands for NULL. */
  public static int compare(Value.Items left, Value.Items right) {
    Comparator<Value.@Nullable Scalar> nullsFirst =
        Comparator.nullsFirst(Comparator.naturalOrder());
    int result = 0;
    for (int i = 0; result == 0 && i < left.items().size(); i++) {
      result =
          nullsFirst.compare(
              (Value.Scalar) left.items().get(i), (Value.Scalar) right.items().get(i));
    }
    return result;
  }

  private static boolean isIdentity(int[] order) {
    return IntStream.range(0, order.length).allMatch(i -> order[i] == i);
  }

  /**
   * Some rows by one column. Those that tie keep their order, so a key is sorted last column first.
   */
  public static int[] sortBy(Vector column, int[] order, boolean descending, boolean nullsFirst) {
    long flip = descending ? -1 : 0;
    int[] codes = column instanceof BytesVector ? DictionaryColumn.of(column).codes() : null;
    int[] sorted = new int[order.length];
    int[] rows = new int[order.length];
    long[] keys = new long[order.length];
    int nulls = 0;
    int count = 0;
    for (int row : order) {
      if (column.isNull(row)) {
        sorted[nulls++] = row;
      } else {
        keys[count] = flip ^ (codes != null ? codes[row] : ((LongVector) column).getLong(row));
        rows[count++] = row;
      }
    }
    System.arraycopy(sorted, 0, sorted, nullsFirst ? 0 : count, nulls);
    System.arraycopy(radixSort(keys, rows, count), 0, sorted, nullsFirst ? nulls : 0, count);
    return sorted;
  }

  private static int[] radixSort(long[] unsortedKeys, int[] unsortedRows, int count) {
    long[] keys = unsortedKeys;
    int[] rows = unsortedRows;
    long min = Long.MAX_VALUE;
    long max = Long.MIN_VALUE;
    boolean ascending = true;
    for (int i = 0; i < count; i++) {
      ascending &= keys[i] >= max;
      min = Math.min(min, keys[i]);
      max = Math.max(max, keys[i]);
    }
    if (ascending) {
      return rows;
    }
    long[] spareKeys = new long[count];
    int[] spareRows = new int[count];
    for (int shift = 0; shift < PackedArray.widthOf(max - min); shift += DIGIT_BITS) {
      distribute(keys, rows, count, min, shift, spareKeys, spareRows);
      long[] usedKeys = keys;
      int[] usedRows = rows;
      keys = spareKeys;
      rows = spareRows;
      spareKeys = usedKeys;
      spareRows = usedRows;
    }
    return rows;
  }

  private static void distribute(
      long[] keys, int[] rows, int count, long min, int shift, long[] toKeys, int[] toRows) {
    int[] next = new int[DIGITS + 1];
    for (int i = 0; i < count; i++) {
      next[((int) ((keys[i] - min) >>> shift) & (DIGITS - 1)) + 1]++;
    }
    for (int digit = 1; digit < DIGITS; digit++) {
      next[digit] += next[digit - 1];
    }
    for (int i = 0; i < count; i++) {
      int to = next[(int) ((keys[i] - min) >>> shift) & (DIGITS - 1)]++;
      toKeys[to] = keys[i];
      toRows[to] = rows[i];
    }
  }
}
