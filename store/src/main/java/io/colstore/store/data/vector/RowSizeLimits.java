package io.colstore.store.data.vector;

import io.colstore.store.data.type.Field;
import io.colstore.store.error.ColstoreException;
import java.util.List;
import java.util.function.IntToLongFunction;

/**
 * The limits on one row. A value passes through the heap a few times, and must fit one array
 * together with the other values of its column in a segment.
 */
public final class RowSizeLimits {
  /** The most bytes in a string, or in all parts of a nested value with 8 more for each. */
  public static final int MAX_VALUE_BYTES = 256 << 20;

  private static final int MAX_ROW_BYTES = 1 << 30;

  private RowSizeLimits() {}

  /** Refuses a batch that has a row past the limits. */
  public static void check(List<Field> columns, StructVector batch) {
    if (batch.bytes() > MAX_VALUE_BYTES) {
      for (int row = 0; row < batch.size(); row++) {
        int at = row;
        check(columns, column -> batch.child(column).bytes(at, at + 1));
      }
    }
  }

  /** Refuses a row, given what each of its values counts as in {@link Vector#bytes()}. */
  public static void check(List<Field> columns, IntToLongFunction decodedBytes) {
    long total = 0;
    for (int i = 0; i < columns.size(); i++) {
      long bytes = decodedBytes.applyAsLong(i) - Long.BYTES;
      if (bytes > MAX_VALUE_BYTES) {
        throw tooLarge(
            "A value in the column `" + columns.get(i).name() + "`", bytes, MAX_VALUE_BYTES);
      }
      total += bytes;
    }
    if (total > MAX_ROW_BYTES) {
      throw tooLarge("A row", total, MAX_ROW_BYTES);
    }
  }

  private static ColstoreException tooLarge(String what, long bytes, int limit) {
    return new ColstoreException(
        what
            + " has "
            + bytes
            + " bytes, and the limit is "
            + (limit >> 20)
            + " MB. Split it into several rows.");
  }
}
