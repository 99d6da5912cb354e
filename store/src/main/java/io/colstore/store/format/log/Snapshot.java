package io.colstore.store.format.log;

import io.colstore.store.format.definition.TableDefinition;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A table at one version. It never changes, and holds no resource.
 *
 * @param segmentsById in the order they were added; nobody changes the map
 * @param streams the last batch that each stream has written
 * @param expired the latest clean-up
 */
public record Snapshot(
    Commit.Header commit,
    TableDefinition definition,
    Map<Long, LiveSegment> segmentsById,
    DeltaState delta,
    Action.Expire expired,
    Map<String, Long> streams) {

  public long version() {
    return commit.version();
  }

  public Collection<LiveSegment> segments() {
    return segmentsById.values();
  }

  public long liveRows() {
    return segments().stream().mapToLong(LiveSegment::liveRows).sum() + delta.liveRows();
  }

  /** The same rows, to be read as a definition has them that is yet to be committed. */
  public Snapshot as(TableDefinition pending) {
    return new Snapshot(commit, pending, segmentsById, delta, expired, streams);
  }

  public boolean has(Action.Progress progress) {
    return streams.getOrDefault(progress.stream(), -1L) >= progress.batch();
  }

  Commit checkpoint() {
    List<Action> actions =
        new ArrayList<>(
            List.of(new Action.Define(definition), new Action.SetDelta(delta), expired));
    segments().forEach(segment -> actions.add(new Action.PutSegment(segment)));
    streams.forEach((stream, batch) -> actions.add(new Action.Progress(stream, batch)));
    return new Commit(commit, actions);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Snapshot that && commit.id() == that.commit.id();
  }

  @Override
  public int hashCode() {
    return Long.hashCode(commit.id());
  }

  @Override
  public String toString() {
    return "version " + version();
  }
}
