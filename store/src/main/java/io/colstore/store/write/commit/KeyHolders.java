package io.colstore.store.write.commit;

import static java.util.Objects.requireNonNull;

import io.colstore.store.data.vector.StructVector;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.io.Storage;
import io.colstore.store.write.key.KeyedRows;
import io.colstore.store.write.key.PrimaryKeyTable;
import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * Which of a statement's new rows holds each primary key. A row's place is its part's number in the
 * high half, and its position in the low. For one thread; its creator closes it.
 */
final class KeyHolders implements AutoCloseable {
  /**
   * What decides between new rows.
   *
   * @param uniqueKeys whether a key that comes twice is an error, unless there is a sequence column
   * @param updatedParts those that an UPDATE wrote
   * @param deleted the new rows that the same statement has deleted again, by their part
   */
  record Rules(
      String table,
      TableDefinition definition,
      boolean uniqueKeys,
      RoaringBitmap updatedParts,
      RowPositions deleted)
      implements Serializable {
    static Rules of(
        Storage storage, TableDefinition definition, List<NewRows> rows, boolean uniqueKeys) {
      RoaringBitmap updated = new RoaringBitmap();
      RowPositions deleted = new RowPositions();
      for (int part = 0; part < rows.size(); part++) {
        deleted.add(part, rows.get(part).deleted());
        if (rows.get(part).updated()) {
          updated.add(part);
        }
      }
      return new Rules(storage.location(), definition, uniqueKeys, updated, deleted);
    }

    /**
     * The refusal of an updated row whose key, which a row of a batch has too, is another row's.
     */
    ColstoreException keyTaken(StructVector batch, int row) {
      return new ColstoreException(
          "The update of %s would give two rows the primary key (%s). Delete the other row first, or choose another key."
              .formatted(table, KeyedRows.describe(definition, batch, row)));
    }

    private ColstoreException duplicate(StructVector batch, int row) {
      return new ColstoreException(
          "One write to %s has the primary key (%s) more than once. Remove the duplicates, or set a sequenceColumn to say which row wins."
              .formatted(table, KeyedRows.describe(definition, batch, row)));
    }
  }

  private final Rules rules;
  private final RowPositions lost = new RowPositions();

  /** For an inserted row that has won its key from an updated one, the place of that one. */
  private final Map<Long, Long> beatenUpdates = new HashMap<>();

  private @Nullable PrimaryKeyTable table;

  KeyHolders(Rules rules) {
    this.rules = rules;
  }

  static long place(long part, int position) {
    return (part << Integer.SIZE) + position;
  }

  static long partOf(long place) {
    return place >>> Integer.SIZE;
  }

  /** Starts on other keys, and forgets those so far. Who has lost is kept. */
  PrimaryKeyTable start(long expectedRows) {
    close();
    table = new PrimaryKeyTable(expectedRows);
    return table;
  }

  /**
   * Enters a row of a batch that starts with {@link KeyedRows#columns}. Rows come in their order.
   */
  void add(StructVector batch, KeyedRows added, int row, long place) {
    PrimaryKeyTable keys = requireNonNull(table);
    int entry = keys.find(added, row);
    if (entry >= 0
        && !rules.deleted.of(partOf(keys.place(entry))).contains((int) keys.place(entry))) {
      long update = updateAt(keys.place(entry));
      boolean updated = rules.updatedParts.contains((int) partOf(place));
      if (updated && update >= 0 && update != place) {
        throw rules.keyTaken(batch, row);
      }
      if (rules.uniqueKeys && rules.definition.sequence().isEmpty()) {
        throw rules.duplicate(batch, row);
      }
      long loser = keys.compareSequence(entry, added, row) > 0 ? place : keys.place(entry);
      lost.add(partOf(loser), (int) loser);
      if (updated || update >= 0) {
        beatenUpdates.put(loser == place ? keys.place(entry) : place, updated ? place : update);
      }
      if (loser == place) {
        return;
      }
    }
    keys.put(added, row, place);
  }

  /** The new rows that have lost their key to other new rows, by their part. */
  RowPositions lost() {
    return lost;
  }

  /** The place of the updated row that has the key of a row which has won so far, or -1. */
  long updateAt(long place) {
    return rules.updatedParts.contains((int) partOf(place))
        ? place
        : beatenUpdates.getOrDefault(place, -1L);
  }

  @Override
  public void close() {
    if (table != null) {
      table.close();
      table = null;
    }
  }
}
