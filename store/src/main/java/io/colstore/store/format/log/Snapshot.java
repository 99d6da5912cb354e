package io.colstore.store.format.log;

import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.type.Schema;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.partition.BucketFilter;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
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

  /** The segment with an id, or null if the table does not have it. */
  public @Nullable LiveSegment segment(long id) {
    return segmentsById.get(id);
  }

  /** The segments whose partition and statistics do not rule out a predicate. */
  public Stream<LiveSegment> mayMatch(Predicate predicate) {
    BucketFilter buckets = new BucketFilter(definition, predicate);
    Schema schema = definition.schema();
    return segments().stream()
        .filter(segment -> buckets.mayMatch(segment.info().partition()))
        .filter(
            segment ->
                !predicate
                    .given(field -> segment.info().statistics(schema, field))
                    .equals(Predicate.FALSE));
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
