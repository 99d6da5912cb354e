package io.colstore.store.log;

import static java.util.Objects.requireNonNull;

import io.colstore.store.definition.Definition;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/** The state of a table while actions are applied to it, for one thread. */
public final class Replay {
  private @Nullable Definition definition;
  private Map<Long, LiveSegment> segments = Map.of();
  private boolean segmentsShared = true;
  private DeltaState delta = DeltaState.EMPTY;
  private Action.Expire expired = new Action.Expire(0, 0);

  private Map<String, Long> streams = Map.of();

  /** Starts from a snapshot, or from nothing. */
  public Replay(@Nullable Snapshot start) {
    if (start != null) {
      definition = start.definition();
      segments = start.segmentsById();
      delta = start.delta();
      expired = start.expired();
      streams = start.streams();
    }
  }

  /** Applies an action of the commit with this version and id. */
  public void apply(Action action, long version, long commit) {
    switch (action) {
      case Action.Define define -> definition = define.definition();
      case Action.PutSegment(LiveSegment segment) -> ownSegments().put(segment.id(), segment);
      case Action.RemoveSegment(long id) -> ownSegments().remove(id);
      case Action.DeleteRows(long source, RoaringBitmap positions) -> delete(source, positions);
      case Action.AppendRows rows -> delta = delta.append(rows, version, commit);
      case Action.TrimDelta trim -> delta = delta.trim(trim.start());
      case Action.SetDelta set -> delta = set.delta();
      case Action.Expire expire -> expired = expire;
      case Action.Progress(String stream, long batch) -> {
        streams = new HashMap<>(streams);
        streams.put(stream, batch);
      }
      case Action.Move _, Action.Overwrite _ -> {}
    }
  }

  void apply(Commit commit) {
    commit
        .actions()
        .forEach(action -> apply(action, commit.header().version(), commit.header().id()));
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

  public Definition definition() {
    return requireNonNull(definition);
  }

  public @Nullable LiveSegment segment(long id) {
    return segments.get(id);
  }

  public DeltaState delta() {
    return delta;
  }

  public Snapshot snapshot(Commit.Header commit) {
    segmentsShared = true;
    return new Snapshot(commit, definition(), segments, delta, expired, streams);
  }
}
