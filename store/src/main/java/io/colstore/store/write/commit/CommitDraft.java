package io.colstore.store.write.commit;

import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.log.Action;
import io.colstore.store.format.log.Commit;
import io.colstore.store.format.log.DeltaState;
import io.colstore.store.format.log.LivePart;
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
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/** The next commit while it is put together, with the state that its actions lead to. */
public final class CommitDraft {
  private final Storage storage;
  private final @Nullable Snapshot parent;
  private final long id = FileKind.newId();
  private final SnapshotBuilder state;
  private final PartChanges parts;
  private final List<Action> actions = new ArrayList<>();
  private final Map<Long, RoaringBitmap> deleted = new HashMap<>();
  private final Set<Long> touched = new LinkedHashSet<>();
  private final List<String> files = new ArrayList<>();
  private long rowsAdded;
  private long rowsDeleted;

  CommitDraft(Storage storage, @Nullable Snapshot parent) {
    this.storage = storage;
    this.parent = parent;
    state = parent == null ? new SnapshotBuilder(storage) : new SnapshotBuilder(parent.on(storage));
    parts = new PartChanges(storage, state.segments(), this, state);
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

  /** Says which version the change was planned on, so that its segments are found sooner. */
  void plannedOn(Snapshot base) {
    parts.plannedOn(base.segments());
  }

  /** Takes what the parts still tell of removed segments out of them. */
  public void purgeParts() {
    parts.purge();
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
    LiveSegment loose = state.loose().get(source);
    LiveSegment segment = loose == null ? parts.segment(source) : loose;
    return segment == null
        ? null
        : deleted.computeIfAbsent(source, _ -> segment.deletions().load(storage));
  }

  /** Deletes rows that are all live. A segment whose last row goes is dropped. */
  public void delete(long source, RoaringBitmap positions) {
    if (positions.isEmpty()) {
      return;
    }
    LiveSegment segment = state.loose().get(source);
    if (segment == null && source != DeltaState.ID) {
      parts.delete(source, positions);
    } else if (segment != null && segment.liveRows() == positions.getCardinality()) {
      add(new Action.RemoveSegment(source));
    } else {
      add(new Action.DeleteRows(source, positions));
      touched.add(source);
    }
    deleted.computeIfPresent(source, (_, before) -> RoaringBitmap.or(before, positions));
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
      parts.clear();
      parent.segments().loose().keySet().forEach(segment -> add(new Action.RemoveSegment(segment)));
      add(new Action.TrimDelta(delta().end(version())));
    }
  }

  boolean isEmpty() {
    return actions.isEmpty() && parts.isEmpty();
  }

  /** Ends the draft, moving what has grown too large for the log into files. */
  Commit finish(String operation) {
    if (rowsDeleted > 0) {
      AppendOnly.checkMayChange(storage, parent);
    }
    spillDeletions();
    parts.finish();
    packAdded();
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
      LiveSegment segment = state.loose().get(source);
      if (segment != null && segment.deletions().outgrowsLog()) {
        spilled.put(source, new LiveSegment(segment.info(), spill(segment.deletions())));
      }
    }
    actions.removeIf(
        action -> action instanceof Action.DeleteRows rows && spilled.containsKey(rows.source()));
    spilled.values().forEach(segment -> add(new Action.PutSegment(segment)));
  }

  DeletionVector spill(DeletionVector deletions) {
    DeletionVector inFile = deletions.spill(storage);
    files.add(FileKind.DELETIONS.name(inFile.file()));
    return inFile;
  }

  /** So many new segments go straight into parts, and the commit names only those. */
  private void packAdded() {
    int most = 2 * PartWriter.capacity();
    if (actions.size() <= most) {
      return;
    }
    Map<Long, LiveSegment> before = parent == null ? Map.of() : parent.segments().loose();
    List<LiveSegment> added =
        state.loose().values().stream()
            .filter(segment -> !before.containsKey(segment.id()))
            .toList();
    if (added.size() > most) {
      Set<Long> ids = added.stream().map(LiveSegment::id).collect(Collectors.toSet());
      actions.removeIf(
          action ->
              (action instanceof Action.PutSegment put && ids.contains(put.segment().id()))
                  || (action instanceof Action.DeleteRows rows && ids.contains(rows.source())));
      ids.forEach(segment -> state.apply(new Action.RemoveSegment(segment), version(), id));
      putInParts(added, true);
    }
  }

  /** See {@link Action.PutPart}. */
  void putInParts(List<LiveSegment> segments, boolean added) {
    PartWriter.write(
        storage,
        definition(),
        segments,
        file -> {
          files.add(file.name());
          add(new Action.PutPart(new LivePart(file, Map.of(), version()), added));
        });
  }

  Snapshot result(Commit commit) {
    return state.snapshot(commit.header());
  }

  /** Removes the files that were written for a draft that was not committed. */
  void discard() {
    files.forEach(storage::delete);
  }
}
