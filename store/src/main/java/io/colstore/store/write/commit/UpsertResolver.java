package io.colstore.store.write.commit;

import static java.util.Objects.requireNonNull;

import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.log.DeltaState;
import io.colstore.store.format.log.LiveSegment;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.io.Storage;
import io.colstore.store.read.delta.Delta;
import io.colstore.store.read.delta.DeltaRows;
import io.colstore.store.write.WriteResult;
import io.colstore.store.write.key.KeyedRows;
import io.colstore.store.write.key.PrimaryKeyTable;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import org.roaringbitmap.RoaringBitmap;

/**
 * Finds, for new rows of a table with a primary key, the rows that have the same keys. Segments
 * never change, so each is searched once however often the commit is tried. Its creator closes it.
 *
 * <p>With a sequence column, the row with the greater value wins, and the new one if they are
 * equal:
 *
 * <pre>
 * key   old row's sequence   new row's sequence
 * a     1                    2                    a clash, which the new row wins
 * b     5                    4                    a clash, which the old row wins
 * c                          1                    no clash
 * </pre>
 */
final class UpsertResolver implements AutoCloseable {
  /** A row of the table, and the new row at {@code place} that has its key. */
  @FunctionalInterface
  interface Clash {
    void accept(long source, int position, long place, boolean oldRowWins);
  }

  /** The clashes in one source, deleted rows included. */
  private record Clashes(LongVector positions, LongVector places, BitSet oldRowWins) {
    Clashes() {
      this(new LongVector(), new LongVector(), new BitSet());
    }
  }

  private final Storage storage;
  private final TableDefinition definition;
  private final NewKeys newKeys;
  private final Map<Long, Clashes> bySegment = new HashMap<>();

  UpsertResolver(
      Storage storage, TableDefinition definition, List<NewRows> rows, boolean uniqueKeys) {
    this.storage = storage;
    this.definition = definition;
    newKeys = new NewKeys(storage, definition, rows, uniqueKeys);
  }

  /** See {@link NewKeys#lost}. */
  RowPositions lost() {
    return newKeys.lost();
  }

  /** Refuses a new row that has a live row's key, if an UPDATE gave it that key. */
  void checkMayClash(long place) {
    if (newKeys.updateAt(place) >= 0) {
      throw newKeys.keyTaken(place);
    }
  }

  /** Whether keys and sequence values have the same types under another definition. */
  boolean comparesAs(TableDefinition other) {
    return KeyedRows.columns(definition).stream()
        .map(Field::type)
        .toList()
        .equals(KeyedRows.columns(other).stream().map(Field::type).toList());
  }

  /** Reports every row of a snapshot, deleted or not, whose key a new row has. */
  void forEachClash(Snapshot snapshot, Clash action) {
    List<LiveSegment> unseen =
        snapshot.segments().stream()
            .filter(segment -> !bySegment.containsKey(segment.id()))
            .toList();
    Clashes inDelta = new Clashes();
    Map<Long, Clashes> found = new HashMap<>();
    unseen.forEach(segment -> found.put(segment.id(), new Clashes()));
    for (int next = 0;
        next < newKeys.passes() && (!unseen.isEmpty() || snapshot.delta().liveRows() > 0);
        next++) {
      PrimaryKeyTable keys = newKeys.load(next);
      Predicate candidates = newKeys.candidates();
      for (LiveSegment segment : unseen) {
        Clashes clashes = requireNonNull(found.get(segment.id()));
        newKeys.scan(
            new WriteResult.InSegment(segment.info()),
            candidates,
            (batch, positions) -> probe(keys, KeyedRows.of(definition, batch), positions, clashes));
      }
      probeDelta(keys, snapshot, inDelta);
    }
    // Only now, so that a search that fails is not taken for one that found nothing.
    bySegment.putAll(found);
    snapshot
        .segments()
        .forEach(
            segment -> report(segment.id(), requireNonNull(bySegment.get(segment.id())), action));
    report(DeltaState.ID, inDelta, action);
  }

  private static void report(long source, Clashes clashes, Clash action) {
    for (int i = 0; i < clashes.positions.size(); i++) {
      action.accept(
          source,
          (int) clashes.positions.getLong(i),
          clashes.places.getLong(i),
          clashes.oldRowWins.get(i));
    }
  }

  private void probeDelta(PrimaryKeyTable keys, Snapshot snapshot, Clashes clashes) {
    if (snapshot.delta().liveRows() == 0) {
      return;
    }
    try (DeltaRows delta = Delta.open(storage, snapshot.definition(), snapshot.delta())) {
      RoaringBitmap found =
          keys.size() < delta.rows() && comparesAs(snapshot.definition())
              ? delta.findKeys(keys.keys())
              : RoaringBitmap.bitmapOfRange(0, delta.rows());
      RowSelection positions =
          RowSelection.at(RoaringBitmap.andNot(found, snapshot.delta().deleted()).toArray());
      probe(keys, KeyedRows.read(definition, delta, positions), positions::get, clashes);
    }
  }

  private static void probe(
      PrimaryKeyTable keys, KeyedRows old, IntUnaryOperator positions, Clashes clashes) {
    for (int row = 0; row < old.keys().size(); row++) {
      int entry = keys.find(old, row);
      if (entry >= 0) {
        clashes.oldRowWins.set(clashes.positions.size(), keys.compareSequence(entry, old, row) < 0);
        clashes.positions.append(positions.applyAsInt(row));
        clashes.places.append(keys.place(entry));
      }
    }
  }

  @Override
  public void close() {
    newKeys.close();
  }
}
