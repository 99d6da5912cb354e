package io.colstore.store.read.scan;

import io.colstore.store.data.predicate.FieldStatistics;
import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Schema;
import io.colstore.store.format.encoding.ValueMatcher;
import io.colstore.store.format.log.LiveSegment;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.format.partition.BucketFilter;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The segments of a snapshot that a predicate may match, found from the log's statistics alone. */
public final class ScanPlan {
  /** A task costs about as much as scanning this many rows, so none is made for fewer. */
  private static final int MIN_TASK_ROWS = 4 * ValueMatcher.MAX_ROWS;

  /** Opening a segment costs about as much as scanning this many rows. */
  private static final int OPEN_COST_ROWS = ValueMatcher.MAX_ROWS / 4;

  /**
   * Decoded bytes: bounds the work that is lost when a task fails, and what Spark sorts or hashes
   * in one.
   */
  private static final long MAX_TASK_BYTES = 512 << 20;

  private final Snapshot snapshot;
  private final List<LiveSegment> kept = new ArrayList<>();
  private final ScanTask whole;
  private final boolean hasDelta;
  private int enclosed;

  private ScanPlan(Snapshot snapshot, Predicate predicate, Stream<LiveSegment> segments) {
    this.snapshot = snapshot;
    Schema schema = snapshot.definition().schema();
    List<Slice> slices = new ArrayList<>();
    segments.forEachOrdered(
        segment -> {
          Slice slice = Slice.of(segment, schema, predicate);
          if (slice != null) {
            kept.add(segment);
            slices.add(slice);
            enclosed += slice.predicate().equals(Predicate.TRUE) ? 1 : 0;
          }
        });
    hasDelta = snapshot.delta().liveRows() > 0 && !predicate.equals(Predicate.FALSE);
    if (hasDelta) {
      slices.add(new Slice(SliceSource.deltaOf(snapshot), 0, snapshot.delta().rows(), predicate));
    }
    whole = ScanTask.of(slices, schema, predicate);
  }

  public static ScanPlan of(Snapshot snapshot, Predicate predicate) {
    return new ScanPlan(snapshot, predicate, snapshot.candidates(predicate));
  }

  /** A plan that takes some of the snapshot's segments in the given order, and then its delta. */
  public static ScanPlan of(
      Snapshot snapshot, Predicate predicate, Collection<LiveSegment> segments) {
    BucketFilter buckets = new BucketFilter(snapshot.definition(), predicate);
    return new ScanPlan(
        snapshot,
        predicate,
        segments.stream().filter(segment -> buckets.mayMatch(segment.info().partition())));
  }

  /** The segments that are not skipped, in the plan's order. */
  public List<LiveSegment> segments() {
    return kept;
  }

  public int segmentsTotal() {
    return snapshot.segments().size();
  }

  /** The segments in which no row can match. */
  public int segmentsSkipped() {
    return segmentsTotal() - kept.size();
  }

  /** The segments in which every row matches. */
  public int segmentsEnclosed() {
    return enclosed;
  }

  /** The live rows of what is not skipped: no more than this many match. */
  public long rows() {
    return kept.stream().mapToLong(LiveSegment::liveRows).sum()
        + (hasDelta ? snapshot.delta().liveRows() : 0);
  }

  /**
   * The statistics of a field over what is not skipped, or null if there are none: the delta has
   * none.
   */
  public @Nullable FieldStatistics statistics(Field field) {
    if (hasDelta) {
      return null;
    }
    Schema schema = snapshot.definition().schema();
    return kept.stream()
        .filter(_ -> schema.contains(field.id()))
        .map(segment -> segment.info().statistics(schema, field.id()))
        .reduce(FieldStatistics::plus)
        .orElse(null);
  }

  /** About how much memory these columns of all {@link #rows} take when decoded. */
  public long decodedBytes(List<Field> columns) {
    int width = snapshot.definition().schema().columns().size();
    long bytes = hasDelta ? snapshot.delta().bytes() * columns.size() / width : 0;
    for (LiveSegment segment : kept) {
      bytes +=
          columns.size() == width
              ? segment.info().decodedBytes()
              : columns.stream().mapToLong(segment.info()::decodedBytes).sum();
    }
    return bytes;
  }

  /** The whole scan as one task. */
  public ScanTask task() {
    return whole;
  }

  /**
   * Cuts the scan into tasks of equal size: large segments are split, and small ones share a task.
   */
  public List<ScanTask> tasks(int parallelism, List<Field> columns) {
    long left = whole.slices().stream().mapToLong(slice -> slice.rows() + OPEN_COST_ROWS).sum();
    long rounds = Math.max(1, Math.ceilDiv(decodedBytes(columns), MAX_TASK_BYTES * parallelism));
    long count = Math.clamp(left / MIN_TASK_ROWS, rounds, rounds * parallelism);
    List<ScanTask> tasks = new ArrayList<>();
    Deque<Slice> pending = new ArrayDeque<>(whole.slices());
    for (; !pending.isEmpty(); count = Math.max(1, count - 1)) {
      List<Slice> taken = new ArrayList<>();
      for (long room = Math.ceilDiv(left, count); room > 0 && !pending.isEmpty(); ) {
        Slice slice = pending.removeFirst();
        long fits = Math.ceilDiv(room, ValueMatcher.MAX_ROWS) * ValueMatcher.MAX_ROWS;
        long cost = Math.min(fits, slice.rows());
        if (fits < slice.rows()) {
          pending.addFirst(slice.cut(slice.from() + (int) fits, slice.to()));
        } else {
          cost += OPEN_COST_ROWS;
        }
        taken.add(slice.cut(slice.from(), (int) Math.min(slice.to(), slice.from() + fits)));
        room -= cost;
        left -= cost;
      }
      tasks.add(new ScanTask(taken, whole.types()));
    }
    return tasks;
  }
}
