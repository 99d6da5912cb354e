package io.colstore.store.write.commit;

import static java.util.Objects.requireNonNull;

import io.colstore.store.data.predicate.Predicate;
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
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import org.roaringbitmap.RoaringBitmap;

/** Holds the new keys in this process, and searches each segment once. */
final class UpsertResolver implements KeyResolver {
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

  UpsertResolver(Storage storage, KeyHolders.Rules rules, List<NewRows> rows) {
    this.storage = storage;
    definition = rules.definition();
    newKeys = new NewKeys(storage, rules, rows);
  }

  @Override
  public RowPositions lost() {
    return newKeys.lost();
  }

  @Override
  public Outcome resolve(Snapshot snapshot, CommitDraft draft, boolean refuseUpdates) {
    Outcome outcome = new Outcome(new RowPositions(), new RowPositions(), new RowPositions());
    forEachClash(
        snapshot,
        draft,
        (source, position, place, oldRowWins) -> {
          if (refuseUpdates) {
            newKeys.checkMayClash(place);
          }
          if (oldRowWins) {
            outcome.losers().add(KeyHolders.partOf(place), (int) place);
          } else {
            outcome.replaced().add(source, position);
            outcome.replacing().add(KeyHolders.partOf(place), (int) place);
          }
        });
    return outcome;
  }

  /** Reports every row of a snapshot that is live in a draft, and whose key a new row has. */
  void forEachClash(Snapshot snapshot, CommitDraft draft, Clash action) {
    search(snapshot)
        .forEach(
            (source, clashes) -> {
              for (int i = 0; i < clashes.positions.size(); i++) {
                int position = (int) clashes.positions.getLong(i);
                if (draft.isLive(source, position)) {
                  action.accept(
                      source, position, clashes.places.getLong(i), clashes.oldRowWins.get(i));
                }
              }
            });
  }

  /** The clashes in each source of a snapshot that may have any. */
  private Map<Long, Clashes> search(Snapshot snapshot) {
    Predicate candidates = newKeys.candidates();
    Map<Long, Clashes> found = new LinkedHashMap<>();
    List<LiveSegment> unseen = new ArrayList<>();
    for (LiveSegment segment : snapshot.as(definition).mayMatch(candidates).toList()) {
      Clashes known = bySegment.get(segment.id());
      found.put(segment.id(), known == null ? new Clashes() : known);
      if (known == null) {
        unseen.add(segment);
      }
    }
    Clashes inDelta = new Clashes();
    for (int next = 0;
        next < newKeys.passes() && (!unseen.isEmpty() || snapshot.delta().liveRows() > 0);
        next++) {
      PrimaryKeyTable keys = newKeys.load(next);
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
    found.put(DeltaState.ID, inDelta);
    return found;
  }

  private void probeDelta(PrimaryKeyTable keys, Snapshot snapshot, Clashes clashes) {
    if (snapshot.delta().liveRows() == 0) {
      return;
    }
    try (DeltaRows delta = Delta.open(storage, snapshot.definition(), snapshot.delta())) {
      RoaringBitmap found =
          keys.size() < delta.rows() && KeyedRows.compareAlike(definition, snapshot.definition())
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
