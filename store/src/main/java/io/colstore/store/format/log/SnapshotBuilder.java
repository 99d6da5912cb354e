package io.colstore.store.format.log;

import static java.util.Objects.requireNonNull;

import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.segment.DeletionVector;
import io.colstore.store.io.ByteReader;
import io.colstore.store.io.Storage;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/** The state of a table while actions are applied to it, for one thread. It reads no part. */
public final class SnapshotBuilder {
  private final Storage storage;
  private @Nullable TableDefinition definition;
  private Map<Long, LivePart> parts = Map.of();
  private boolean partsShared = true;
  private Map<Long, LiveSegment> segments = Map.of();
  private boolean segmentsShared = true;
  private DeltaState delta = DeltaState.EMPTY;
  private Action.Expire expired = new Action.Expire(0, 0);

  private Map<String, Long> streams = Map.of();

  /** Starts from nothing. */
  public SnapshotBuilder(Storage storage) {
    this.storage = storage;
  }

  public SnapshotBuilder(Snapshot start) {
    this(start.segments().storage());
    definition = start.definition();
    parts = start.segments().parts();
    segments = start.segments().loose();
    delta = start.delta();
    expired = start.expired();
    streams = start.streams();
  }

  /**
   * Applies an action of the commit with this version and id. Writers come here too, so they cannot
   * commit what readers would refuse.
   */
  public void apply(Action action, long version, long commit) {
    if (!fits(action, version)) {
      throw new IllegalStateException(
          "An action " + action.getClass().getSimpleName() + " does not fit version " + version);
    }
    switch (action) {
      case Action.Define define -> definition = define.definition();
      case Action.PutSegment(LiveSegment segment) -> ownSegments().put(segment.id(), segment);
      case Action.RemoveSegment(long id) -> ownSegments().remove(id);
      case Action.DeleteRows(long source, RoaringBitmap positions) -> delete(source, positions);
      case Action.PutPart put -> ownParts().put(put.part().id(), put.part());
      case Action.RemovePart(long id) -> ownParts().remove(id);
      case Action.PatchPart patch -> ownParts().put(patch.id(), patched(patch, version));
      case Action.AppendRows rows -> delta = delta.append(rows, version, commit);
      case Action.TrimDelta trim -> delta = delta.trim(trim.start());
      case Action.SetDelta set -> delta = set.delta();
      case Action.Expire expire -> expired = expire;
      case Action.Progress(String stream, long batch) -> {
        streams = new HashMap<>(streams);
        streams.put(stream, batch);
      }
      case Action.Move _, Action.Overwrite _, Action.UserMetadata _, Action.Appended _ -> {}
    }
  }

  /** Applies a commit or a checkpoint, and reports one that does not fit as damage to its file. */
  public void apply(Commit commit, String file) {
    Commit.Header header = commit.header();
    ByteReader.blame(
        file,
        () -> {
          commit.actions().forEach(action -> apply(action, header.version(), header.id()));
          return requireNonNull(definition, "It defines no table");
        });
  }

  private boolean fits(Action action, long version) {
    return switch (action) {
      case Action.PutSegment(LiveSegment segment) ->
          segment.isSound()
              && segment.info().partition().items().size()
                  == definition().keys().partitions().size();
      case Action.PutPart put -> !parts.containsKey(put.part().id()) && hasRows(put.part());
      case Action.RemovePart(long id) -> parts.containsKey(id);
      case Action.PatchPart patch ->
          parts.containsKey(patch.id()) && hasRows(patched(patch, version));
      case Action.RemoveSegment(long id) -> segments.containsKey(id);
      case Action.DeleteRows(long source, RoaringBitmap positions) -> areLive(source, positions);
      case Action.AppendRows added -> added.rows() > 0;
      case Action.TrimDelta(DeltaState.Mark start) ->
          start.row() >= delta.start().row()
              && start.row() - delta.start().row() <= delta.rows()
              && isUpTo(start.version(), version);
      case Action.SetDelta(DeltaState set) ->
          DeletionVector.lieBelow(set.deleted(), set.rows())
              && isUpTo(set.start().version(), version)
              && isUpTo(set.lastVersion(), version);
      case Action.Expire expire -> isUpTo(expire.version(), version);
      case Action.Define _,
          Action.Progress _,
          Action.Move _,
          Action.Overwrite _,
          Action.UserMetadata _,
          Action.Appended _ ->
          true;
    };
  }

  private LivePart patched(Action.PatchPart patch, long version) {
    return requireNonNull(parts.get(patch.id())).with(patch.patches(), version);
  }

  private static boolean hasRows(LivePart part) {
    return part.size() > 0 && part.liveRows() >= part.size();
  }

  private static boolean isUpTo(long version, long latest) {
    return version >= 0 && version <= latest;
  }

  private boolean areLive(long source, RoaringBitmap positions) {
    if (source == DeltaState.ID) {
      return DeletionVector.lieBelow(positions, delta.rows())
          && !RoaringBitmap.intersects(positions, delta.deleted());
    }
    LiveSegment segment = segments.get(source);
    return segment != null
        && positions.getLongCardinality() < segment.liveRows()
        && segment.hasLive(positions);
  }

  private void delete(long source, RoaringBitmap positions) {
    if (source == DeltaState.ID) {
      delta = delta.delete(positions);
    } else {
      LiveSegment segment = requireNonNull(segments.get(source));
      ownSegments()
          .put(source, new LiveSegment(segment.info(), segment.deletions().plus(positions)));
    }
  }

  /**
   * Snapshots share their segments until a commit changes one, so a small commit copies nothing.
   */
  private Map<Long, LiveSegment> ownSegments() {
    if (segmentsShared) {
      segments = new LinkedHashMap<>(segments);
      segmentsShared = false;
    }
    return segments;
  }

  private Map<Long, LivePart> ownParts() {
    if (partsShared) {
      parts = new LinkedHashMap<>(parts);
      partsShared = false;
    }
    return parts;
  }

  public TableDefinition definition() {
    return requireNonNull(definition);
  }

  /** The loose segments, until the next action. The caller does not change the map. */
  public Map<Long, LiveSegment> loose() {
    return segments;
  }

  /** Likewise the parts. */
  public Map<Long, LivePart> parts() {
    return parts;
  }

  public DeltaState delta() {
    return delta;
  }

  /** The segments as they are now, which later actions leave alone. */
  public Segments segments() {
    segmentsShared = true;
    partsShared = true;
    return new Segments(storage, parts, segments);
  }

  public Snapshot snapshot(Commit.Header commit) {
    return new Snapshot(commit, definition(), segments(), delta, expired, streams);
  }
}
