package io.colstore.engine.operator;

import io.colstore.engine.batch.MaterializedRows;
import io.colstore.engine.batch.MemoryReservation;
import io.colstore.engine.batch.Page;
import io.colstore.engine.batch.VectorBuffer;
import io.colstore.engine.operator.hash.JoinHashTable;
import io.colstore.memory.KeyBitmap;
import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The rows that a join looks up, held in memory, with the indexes over them, which are made when
 * first asked for. Threads share it. Its creator closes the reservation.
 */
final class BuildSide {
  private record IndexKey(List<Integer> columns, boolean nullSafe, boolean listed) {}

  private final List<Type> types;
  private final MaterializedRows rows;
  private final MemoryReservation reservation;
  private final Map<Integer, KeyBitmap> bitmaps = new ConcurrentHashMap<>();
  private final Map<IndexKey, JoinHashTable> indexes = new ConcurrentHashMap<>();

  /** If {@code padded}, its columns end in a NULL, which is what an outer join pads with. */
  BuildSide(PageList pages, boolean padded, MemoryReservation reservation) {
    types = pages.types();
    this.reservation = reservation;
    if (!isInPlace(pages)) {
      reservation.add(pages.pages().stream().mapToLong(Page::decodedBytes).sum());
    }
    rows =
        isInPlace(pages)
            ? ((Page.Decoded) pages.pages().getFirst()).content()
            : MaterializedRows.concat(types, pages.pages());
    if (padded) {
      rows.columns().forEach(Vector::appendNull);
    }
  }

  /** Whether the rows are used where they lie, and not copied. */
  static boolean isInPlace(PageList pages) {
    return pages.pages().size() == 1 && pages.pages().getFirst() instanceof Page.Decoded;
  }

  MaterializedRows rows() {
    return rows;
  }

  /** The values of a column of the long layout, without NULL. */
  KeyBitmap bitmap(int column) {
    return bitmaps.computeIfAbsent(
        column, _ -> bitmapOf((LongVector) rows.columns().get(column), rows.rows(), reservation));
  }

  /** The first so many values. Its memory is added to the reservation. */
  static KeyBitmap bitmapOf(LongVector keys, int rows, MemoryReservation reservation) {
    long[] values = keys.values();
    int count = rows;
    if (keys.mayHaveNulls(count)) {
      values = new long[count];
      count = 0;
      for (int row = 0; row < rows; row++) {
        values[count] = keys.getLong(row);
        count += keys.isNull(row) ? 0 : 1;
      }
    }
    KeyBitmap bitmap = new KeyBitmap(values, count);
    reservation.add(bitmap.bytes());
    return bitmap;
  }

  JoinHashTable index(List<Integer> columns, boolean nullSafe, boolean listed) {
    JoinHashTable index =
        indexes.computeIfAbsent(new IndexKey(columns, nullSafe, listed), this::makeIndex);
    index.build();
    return index;
  }

  private JoinHashTable makeIndex(IndexKey key) {
    List<Type> keyTypes = key.columns.stream().map(types::get).toList();
    Vector[] keys = new Vector[keyTypes.size()];
    Arrays.setAll(
        keys,
        i ->
            new VectorBuffer().comparable(rows.columns().get(key.columns.get(i)), keyTypes.get(i)));
    KeyBitmap bitmap =
        keys.length == 1
                && !key.nullSafe
                && keys[0] instanceof LongVector
                && !Scalars.isFloating(keyTypes.getFirst())
            ? bitmap(key.columns.getFirst())
            : null;
    JoinHashTable index =
        new JoinHashTable(
            keys, rows.rows(), bitmap != null && bitmap.isDense() ? bitmap : null, key.listed);
    reservation.add(index.bytes());
    return index;
  }
}
