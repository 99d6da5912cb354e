package io.colstore.store.write.commit;

import static java.util.Objects.requireNonNull;

import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.predicate.SqlFilter;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.log.Action;
import io.colstore.store.format.log.CommitLog;
import io.colstore.store.format.log.DeltaState;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.read.scan.ScanTask;
import io.colstore.store.read.scan.Slice;
import io.colstore.store.read.scan.SliceSource;
import io.colstore.store.write.Cluster;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * Has tasks find the keys of a large statement, and keeps only bitmaps. When the table has changed,
 * it follows the rows that it found through the merges, and searches only the rows added since. If
 * those are few it does so without a job, or a steady writer would win every race to commit.
 */
final class ClusterResolver implements KeyResolver {
  private final CommitLog log;
  private final Cluster cluster;
  private final KeyHolders.Rules rules;
  private final TableDefinition definition;
  private final List<NewRows> rows;
  private final Predicate candidates;
  private @Nullable RowPositions lost;

  /** The clashes with this snapshot's rows. */
  private @Nullable Snapshot searched;

  private KeySearch.Found found = new KeySearch.Found();

  ClusterResolver(CommitLog log, Cluster cluster, KeyHolders.Rules rules, List<NewRows> rows) {
    this.log = log;
    this.cluster = cluster;
    this.rules = rules;
    this.rows = rows;
    definition = rules.definition();
    candidates = NewKeys.ranges(definition, rows);
  }

  @Override
  public RowPositions lost() {
    if (lost == null) {
      inTasks(List.of(), false);
    }
    return requireNonNull(lost).copy();
  }

  @Override
  public Outcome resolve(Snapshot snapshot, CommitDraft draft, boolean refuseUpdates) {
    InterveningChanges since =
        searched == null ? null : new InterveningChanges(log, searched, snapshot, draft);
    found =
        since != null && canFollow(since)
            ? follow(since)
            : search(liveRows(snapshot, draft), refuseUpdates);
    searched = snapshot;
    return new Outcome(found.replaced().copy(), found.losers().copy(), new RowPositions());
  }

  private List<KeySearch.Rows> liveRows(Snapshot snapshot, CommitDraft draft) {
    RowPositions live = new RowPositions();
    snapshot
        .as(definition)
        .mayMatch(candidates)
        .forEach(segment -> live.add(segment.id(), all(segment.info().rows())));
    live.add(DeltaState.ID, all(snapshot.delta().rows()));
    live.forEach((source, positions) -> positions.andNot(draft.gone(source, positions.clone())));
    return oldRows(snapshot, live);
  }

  /**
   * A restore brings back rows that were deleted, and a clean-up takes what tells where rows went.
   */
  private static boolean canFollow(InterveningChanges since) {
    return since.base().definition().id().equals(since.latest().definition().id())
        && since.base().version() >= since.latest().expired().version()
        && since.commits().noneMatch(commit -> commit.has(Action.Overwrite.class));
  }

  private KeySearch.Found follow(InterveningChanges since) {
    InterveningChanges.Followed winners = since.follow(found.winners());
    KeySearch.Found now =
        new KeySearch.Found(
            new RowPositions(),
            since.follow(found.replaced()).live(),
            winners.live(),
            found.losers().copy());
    // A new row that had lost gets its key if the winner has been deleted.
    now.losers().removeAll(search(oldRows(since.base(), winners.deleted()), false).losers());
    now.addAll(search(oldRows(since.latest(), since.follow(added(since)).live()), false));
    return now;
  }

  /** The rows that the commits added, where they were put, as far as they may have a new key. */
  private RowPositions added(InterveningChanges since) {
    RowPositions added = new RowPositions();
    since
        .commits()
        .forEach(
            commit -> {
              Set<Long> merged =
                  commit
                      .actions(Action.Move.class)
                      .map(Action.Move::target)
                      .collect(Collectors.toSet());
              commit
                  .actions(Action.PutSegment.class)
                  .map(Action.PutSegment::segment)
                  // A segment is put again when its deleted rows get a file.
                  .filter(
                      segment -> segment.deletions().count() == 0 && !merged.contains(segment.id()))
                  .filter(segment -> Slice.of(segment, definition.schema(), candidates) != null)
                  .forEach(segment -> added.add(segment.id(), all(segment.info().rows())));
            });
    DeltaState before = since.base().delta();
    DeltaState after = since.latest().delta();
    added
        .of(DeltaState.ID)
        .add((long) before.rows(), after.start().row() + after.rows() - before.start().row());
    return added;
  }

  private KeySearch.Found search(List<KeySearch.Rows> old, boolean refuseUpdates) {
    if (lost != null && !refuseUpdates && KeySearch.count(old) <= NewKeys.MAX_LISTED_KEYS) {
      KeySearch search = new KeySearch(log.storage(), rules, false);
      List<KeySearch.Rows> near = newRows(keysOf(search.read(old)), lost);
      if (KeySearch.count(near) <= NewKeys.MAX_LISTED_KEYS) {
        return search.here(near, old);
      }
    }
    return inTasks(old, refuseUpdates);
  }

  private KeySearch.Found inTasks(List<KeySearch.Rows> old, boolean refuseUpdates) {
    KeySearch.Found result =
        new KeySearch(log.storage(), rules, refuseUpdates)
            .inTasks(
                cluster,
                newRows(Predicate.TRUE, new RowPositions()),
                NewKeys.bytes(definition, rows),
                old);
    lost = result.lost();
    return result;
  }

  /** A predicate that every row with one of these keys meets. */
  private Predicate keysOf(Stream<StructVector> batches) {
    List<StructVector> all = batches.toList();
    List<SqlFilter> tests = new ArrayList<>();
    for (Field column : definition.primaryKey()) {
      Set<Value.Scalar> values = new HashSet<>();
      for (StructVector batch : all) {
        for (int row = 0; row < batch.size(); row++) {
          values.add((Value.Scalar) requireNonNull(batch.child(tests.size()).get(row)));
        }
      }
      tests.add(SqlFilter.in(column, values));
    }
    return SqlFilter.and(tests).whenTrue();
  }

  private List<KeySearch.Rows> newRows(Predicate wanted, RowPositions leftOut) {
    List<KeySearch.Rows> added = new ArrayList<>();
    for (int part = 0; part < rows.size() && !wanted.equals(Predicate.FALSE); part++) {
      ScanTask task = rows.get(part).part().task(definition.schema(), wanted);
      for (Slice slice : task.slices()) {
        RoaringBitmap positions =
            RowPositions.matching(log.storage(), task).of(slice.source().id());
        added.add(
            new KeySearch.Rows(
                ~part, slice.source(), RoaringBitmap.andNot(positions, leftOut.of(part))));
      }
    }
    return added;
  }

  /** The positions may be deleted, and in segments that the snapshot does not have. */
  private static List<KeySearch.Rows> oldRows(Snapshot snapshot, RowPositions positions) {
    List<KeySearch.Rows> old = new ArrayList<>();
    positions.forEach(
        (id, own) ->
            old.add(
                new KeySearch.Rows(
                    id,
                    id == DeltaState.ID ? SliceSource.deltaOf(snapshot) : SliceSource.ofFile(id),
                    own)));
    return old;
  }

  private static RoaringBitmap all(int rows) {
    return RoaringBitmap.bitmapOfRange(0, rows);
  }

  @Override
  public void close() {}
}
