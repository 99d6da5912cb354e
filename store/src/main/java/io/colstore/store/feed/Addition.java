package io.colstore.store.feed;

import io.colstore.store.encoding.Matcher;
import io.colstore.store.log.Action;
import io.colstore.store.log.Commit;
import io.colstore.store.log.DeltaState;
import io.colstore.store.log.LiveSegment;
import io.colstore.store.log.Snapshot;
import io.colstore.store.predicate.Predicate;
import io.colstore.store.scan.Slice;
import io.colstore.store.scan.Source;
import io.colstore.store.segment.Deletions;
import io.colstore.store.storage.Storage;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/** The live rows that a commit added to one segment, or to the delta. */
record Addition(Source source, RoaringBitmap rows) {
  /**
   * What a commit added to its snapshot, or with no commit, all of the snapshot. Always in the same
   * order.
   */
  static List<Addition> of(Storage storage, Snapshot snapshot, @Nullable Commit commit) {
    Stream<LiveSegment> segments =
        commit == null
            ? snapshot.segments().stream()
            : commit
                .actions(Action.PutSegment.class)
                .map(put -> put.segment().id())
                .distinct()
                .map(snapshot.segmentsById()::get)
                .filter(Objects::nonNull);
    List<Addition> additions = new ArrayList<>();
    segments.forEach(
        segment -> additions.add(new Addition(Source.of(segment), segment.live(storage))));
    DeltaState delta = snapshot.delta();
    int appended =
        commit == null
            ? delta.rows()
            : commit.actions(Action.AppendRows.class).mapToInt(Action.AppendRows::rows).sum();
    if (appended > 0) {
      additions.add(
          new Addition(
              Source.deltaOf(snapshot),
              RoaringBitmap.andNot(
                  RoaringBitmap.bitmapOfRange(delta.rows() - appended, delta.rows()),
                  delta.deleted())));
    }
    return additions;
  }

  int count() {
    return rows.getCardinality();
  }

  /**
   * A stretch of these rows. A slice starts with a zone, so the rows before the first are shown as
   * deleted.
   */
  Slice slice(int from, int to) {
    int first = rows.select(from);
    int zoneStart = first - first % Matcher.MAX_ROWS;
    RoaringBitmap before = RoaringBitmap.bitmapOfRange(zoneStart, first);
    Source masked =
        source instanceof Source.OfSegment(long id, long rowBytes, Deletions deletions)
            ? new Source.OfSegment(id, rowBytes, deletions.plus(before))
            : new Source.OfDelta(
                ((Source.OfDelta) source).definition(),
                ((Source.OfDelta) source).state().delete(before));
    return new Slice(masked, zoneStart, rows.select(to - 1) + 1, Predicate.TRUE);
  }
}
