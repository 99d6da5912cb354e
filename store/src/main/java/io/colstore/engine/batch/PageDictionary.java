package io.colstore.engine.batch;

import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.RowSelection;
import java.util.Arrays;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** Finds the few different strings of one column of a page. For one thread. */
final class PageDictionary {
  /** A code is one byte. */
  private static final int MAX_ENTRIES = 1 << Byte.SIZE;

  private final CRC32C hash = new CRC32C();

  /** By hash, with linear probing: a code and one more, or 0. */
  private final short[] table = new short[4 * MAX_ENTRIES];

  /** The first row of each entry. */
  private final int[] firstRows = new int[MAX_ENTRIES];

  private byte[] codes = {};

  /** The rows that are the entries, or null if so many rows have too many different strings. */
  @Nullable RowSelection entries(BytesVector strings, int rows) {
    Arrays.fill(table, (short) 0);
    codes = codes.length < rows ? new byte[rows] : codes;
    int most = Math.min(MAX_ENTRIES, rows / 2);
    int count = 0;
    for (int row = 0; row < rows; row++) {
      hash.reset();
      hash.update(strings.data(), strings.start(row), strings.length(row));
      int at = (int) hash.getValue() & (table.length - 1);
      while (table[at] != 0 && strings.compare(row, strings, firstRows[table[at] - 1]) != 0) {
        at = (at + 1) & (table.length - 1);
      }
      if (table[at] == 0) {
        if (count == most) {
          return null;
        }
        firstRows[count++] = row;
        table[at] = (short) count;
      }
      codes[row] = (byte) (table[at] - 1);
    }
    return RowSelection.at(firstRows, count);
  }

  /** The entry of each of the latest rows. */
  byte[] codes() {
    return codes;
  }
}
