package io.colstore.store.write.commit;

import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.log.Action;
import io.colstore.store.format.log.Commit;
import io.colstore.store.format.log.DeltaState;
import io.colstore.store.format.log.LiveSegment;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.format.log.SnapshotBuilder;
import io.colstore.store.format.segment.DeletionVector;
import io.colstore.store.io.FileKind;
import io.colstore.store.io.Storage;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/** The next commit while it is put together, with the state that its actions lead to. */
public final class CommitDraft {
  private final Storage storage;
  private final @Nullable Snapshot parent;
  private final long id = FileKind.newId();
  private final SnapshotBuilder state;
  private final List<Action> actions = new ArrayList<>();
  private final Map<Long, RoaringBitmap> deleted = new HashMap<>();
  private final Set<Long> touched = new LinkedHashSet<>();
  private final List<String> files = new ArrayList<>();
  private long rowsAdded;
  private long rowsDeleted;

  CommitDraft(Storage storage, @Nullable Snapshot parent) {
    this.storage = storage;
    this.parent = parent;
    state = new SnapshotBuilder(parent);
  }

  long version() {
    return parent == null ? 0 : parent.version() + 1;
  }

  TableDefinition definition() {
    return state.definition();
  }

  public DeltaState delta() {
    return state.delta();
  }

  public void add(Action action) {
    actions.add(action);
    state.apply(action, version(), id);
  }

  /** Counts rows for the table's history. Those that a merge moves are not counted. */
  void count(long added, long removed) {
    rowsAdded += added;
    rowsDeleted += removed;
  }

  boolean isLive(long source, int position) {
    RoaringBitmap deletedRows = deletedFrom(source);
    return deletedRows != null && !deletedRows.contains(position);
  }

  /** Which of these positions of a segment or of the delta hold no row any more. */
  RoaringBitmap gone(long source, RoaringBitmap positions) {
    RoaringBitmap deletedRows = deletedFrom(source);
    return deletedRows == null ? positions : RoaringBitmap.and(positions, deletedRows);
  }

  /** Null if the source is not in the table. */
  private @Nullable RoaringBitmap deletedFrom(long source) {
    if (source == DeltaState.ID) {
      return delta().deleted();
    }
    LiveSegment segment = state.segment(source);
    return segment == null
        ? null
        : deleted.computeIfAbsent(source, _ -> segment.deletions().load(storage));
  }

  /** Deletes rows that are all live. A segment whose last row goes is dropped. */
  public void delete(long source, RoaringBitmap positions) {
    if (positions.isEmpty()) {
      return;
    }
    LiveSegment segment = state.segment(source);
    if (segment != null && segment.liveRows() == positions.getCardinality()) {
      add(new Action.RemoveSegment(source));
    } else {
      add(new Action.DeleteRows(source, positions));
      deleted.computeIfPresent(source, (_, before) -> RoaringBitmap.or(before, positions));
      touched.add(source);
    }
  }

  /**
   * Drops the delta's rows if all are deleted. Call it before adding any, since positions shift.
   */
  void trimDeadDelta() {
    if (delta().rows() > 0 && delta().liveRows() == 0) {
      add(new Action.TrimDelta(delta().end(version())));
    }
  }

  /** Takes every row out of the table. */
  public void clear() {
    add(new Action.Overwrite());
    if (parent != null) {
      count(0, parent.liveRows());
      parent.segments().forEach(segment -> add(new Action.RemoveSegment(segment.id())));
      add(new Action.TrimDelta(delta().end(version())));
    }
  }

  boolean isEmpty() {
    return actions.isEmpty();
  }

  /** Ends the draft, moving deletions that have grown large into files. */
  Commit finish(String operation) {
    if (rowsDeleted > 0) {
      AppendOnly.checkMayChange(storage, parent);
    }
    spillDeletions();
    long now = ChronoUnit.MICROS.between(Instant.EPOCH, Instant.now());
    Commit.Header header =
        new Commit.Header(
            version(),
            id,
            parent == null ? 0 : parent.commit().id(),
            parent == null ? now : Math.max(now, parent.commit().micros() + 1),
            operation,
            rowsAdded,
            rowsDeleted,
            definition().writerFeatures());
    return new Commit(header, List.copyOf(actions));
  }

  private void spillDeletions() {
    Map<Long, LiveSegment> spilled = new LinkedHashMap<>();
    for (long source : touched) {
      LiveSegment segment = state.segment(source);
      if (segment != null && segment.deletions().outgrowsLog()) {
        DeletionVector inFile = segment.deletions().spill(storage);
        files.add(FileKind.DELETIONS.name(inFile.file()));
        spilled.put(source, new LiveSegment(segment.info(), inFile));
      }
    }
    actions.removeIf(
        action -> action instanceof Action.DeleteRows rows && spilled.containsKey(rows.source()));
    spilled.values().forEach(segment -> add(new Action.PutSegment(segment)));
  }

  Snapshot result(Commit commit) {
    return state.snapshot(commit.header());
  }

  /** Removes the files that were written for a draft that was not committed. */
  void discard() {
    files.forEach(storage::delete);
  }
}
