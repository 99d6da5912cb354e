package io.colstore.store.format.log;

import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.type.Schema;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.partition.BucketFilter;
import io.colstore.store.io.Storage;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A table at one version. It never changes, and holds no resource. Its parts are read on demand, so
 * like its segments they need the version to be retained.
 *
 * @param streams the last batch that each stream has written
 * @param expired the latest clean-up
 */
public record Snapshot(
    Commit.Header commit,
    TableDefinition definition,
    Segments segments,
    DeltaState delta,
    Action.Expire expired,
    Map<String, Long> streams) {

  public long version() {
    return commit.version();
  }

  /** The segment with an id, or null. It may read the start of every part to find none. */
  public @Nullable LiveSegment segment(long id) {
    return segments.find(id);
  }

  /** The segments whose partition and statistics do not rule out a predicate. */
  public Stream<LiveSegment> mayMatch(Predicate predicate) {
    Schema schema = definition.schema();
    return candidates(predicate)
        .filter(
            segment ->
                !predicate
                    .given(field -> segment.info().statistics(schema, field))
                    .equals(Predicate.FALSE));
  }

  /** Those that their part and their bucket do not rule out. No other part is read. */
  public Stream<LiveSegment> candidates(Predicate predicate) {
    BucketFilter buckets = new BucketFilter(definition, predicate);
    return segments
        .looseOrIn(part -> part.mayMatch(definition.schema(), predicate))
        .filter(segment -> buckets.mayMatch(segment.info().partition()));
  }

  public long liveRows() {
    return segments.liveRows() + delta.liveRows();
  }

  /** The same rows, to be read as a definition has them that is yet to be committed. */
  public Snapshot as(TableDefinition pending) {
    return new Snapshot(commit, pending, segments, delta, expired, streams);
  }

  /** The same version, with its parts read through a caller's own settings and credentials. */
  public Snapshot on(Storage storage) {
    return storage.equals(segments.storage())
        ? this
        : new Snapshot(
            commit,
            definition,
            new Segments(storage, segments.parts(), segments.loose()),
            delta,
            expired,
            streams);
  }

  public boolean has(Action.Progress progress) {
    return streams.getOrDefault(progress.stream(), -1L) >= progress.batch();
  }

  Commit checkpoint() {
    List<Action> actions =
        new ArrayList<>(
            List.of(new Action.Define(definition), new Action.SetDelta(delta), expired));
    segments.parts().values().forEach(part -> actions.add(new Action.PutPart(part, true)));
    segments.loose().values().forEach(segment -> actions.add(new Action.PutSegment(segment)));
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
