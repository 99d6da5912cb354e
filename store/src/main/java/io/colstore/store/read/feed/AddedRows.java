package io.colstore.store.read.feed;

import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.format.encoding.ValueMatcher;
import io.colstore.store.format.log.Action;
import io.colstore.store.format.log.Commit;
import io.colstore.store.format.log.DeltaState;
import io.colstore.store.format.log.LiveSegment;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.format.segment.DeletionVector;
import io.colstore.store.format.segment.SegmentFile;
import io.colstore.store.io.Storage;
import io.colstore.store.read.scan.Slice;
import io.colstore.store.read.scan.SliceSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/** The live rows that a commit added to one segment, or to the delta. */
record AddedRows(SliceSource source, RoaringBitmap rows) {
  /**
   * What a commit added to its snapshot, or with no commit, all of the snapshot. Always in the same
   * order.
   */
  static List<AddedRows> of(Storage storage, Snapshot snapshot, @Nullable Commit commit) {
    Stream<LiveSegment> segments =
        commit == null
            ? snapshot.segments().stream()
            : Stream.concat(
                commit
                    .actions(Action.PutPart.class)
                    .filter(Action.PutPart::added)
                    .flatMap(put -> put.part().segments(storage)),
                commit
                    .actions(Action.PutSegment.class)
                    .map(Action.PutSegment::segment)
                    .filter(segment -> isAdded(segment, commit))
                    .map(LiveSegment::id)
                    .distinct()
                    .map(snapshot.segments().loose()::get)
                    .filter(Objects::nonNull));
    List<AddedRows> additions = new ArrayList<>();
    segments.forEach(
        segment -> additions.add(new AddedRows(SliceSource.of(segment), segment.live(storage))));
    int appended = commit == null ? snapshot.delta().rows() : deltaRows(commit);
    if (appended > 0) {
      additions.add(inDelta(snapshot, appended, RoaringBitmap.bitmapOfRange(0, appended)));
    }
    return additions;
  }

  /** What plain appends added to a commit that they shared with a change. */
  static AddedRows appended(Snapshot snapshot, Commit commit) {
    int rows = deltaRows(commit);
    RoaringBitmap positions = new RoaringBitmap();
    commit.actions(Action.Appended.class).forEach(appended -> positions.or(appended.positions()));
    return inDelta(snapshot, rows, positions.selectRange(0, rows));
  }

  /**
   * A segment is also put when its deletions move to a file. Only a restore adds one with such a
   * file.
   */
  private static boolean isAdded(LiveSegment segment, Commit commit) {
    return segment.deletions().file() == 0 || commit.header().operation().equals(Commit.RESTORE);
  }

  private static int deltaRows(Commit commit) {
    return commit.actions(Action.AppendRows.class).mapToInt(Action.AppendRows::rows).sum();
  }

  /**
   * Some of the delta's last rows, by their positions among those. The others are shown as deleted.
   */
  private static AddedRows inDelta(Snapshot snapshot, int last, RoaringBitmap positions) {
    DeltaState delta = snapshot.delta();
    int first = delta.rows() - last;
    DeltaState masked =
        delta.delete(RoaringBitmap.addOffset(RoaringBitmap.flip(positions, 0L, last), first));
    return new AddedRows(
        new SliceSource.OfDelta(snapshot.definition(), masked),
        RoaringBitmap.andNot(RoaringBitmap.addOffset(positions, first), delta.deleted()));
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
    int zoneStart = first - first % ValueMatcher.MAX_ROWS;
    RoaringBitmap before = RoaringBitmap.bitmapOfRange(zoneStart, first);
    SliceSource masked =
        source
                instanceof
                SliceSource.OfSegment(SegmentFile file, long rowBytes, DeletionVector deletions)
            ? new SliceSource.OfSegment(file, rowBytes, deletions.plus(before))
            : new SliceSource.OfDelta(
                ((SliceSource.OfDelta) source).definition(),
                ((SliceSource.OfDelta) source).state().delete(before));
    return new Slice(masked, zoneStart, rows.select(to - 1) + 1, Predicate.TRUE);
  }
}
