package io.colstore.store.maintenance.merge;

import io.colstore.store.data.type.Value;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.log.DeltaState;
import io.colstore.store.format.log.LiveSegment;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.format.segment.SegmentInfo;
import io.colstore.store.write.TableWriter;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Chooses merges that keep each run at most an eighth of the next, and segments full. */
final class MergePolicy {
  /** Also the most runs in one merge. */
  private static final int DECAY = 8;

  /**
   * A merge that writes more segments than this is large: the slow merger's, and worth a cluster.
   */
  private static final double SMALL_MERGE_SEGMENTS = 2;

  /** See {@link #batchSize}. */
  private static final int SEGMENTS_PER_BATCH_ITEM = 1024;

  /** Bounds the steps that are lost if a merge dies before it commits them. */
  private static final int MAX_BATCH = 128;

  /** The most small segments that are joined at once, to bound the mappings that a step holds. */
  private static final int MAX_JOINED = 1024;

  /**
   * A delta of so many commits or bytes is merged however few its rows, since every process replays
   * it.
   */
  private static final int FULL_DELTA_COMMITS = 1024;

  private static final long FULL_DELTA_BYTES = 64 << 20;

  private final Snapshot snapshot;
  private final TableDefinition definition;
  private final MergeGoal goal;
  private final Set<Long> toRewrite;
  private final Map<Value.Items, List<LiveSegment>> partitions;

  /** Only the {@code free} segments are considered. */
  MergePolicy(Snapshot snapshot, MergeGoal goal, Collection<LiveSegment> free) {
    this(snapshot, goal, free, Set.of());
  }

  /** {@code toRewrite} are segments that are due for a reason which the log does not show. */
  MergePolicy(
      Snapshot snapshot, MergeGoal goal, Collection<LiveSegment> free, Set<Long> toRewrite) {
    this.toRewrite = toRewrite;
    this.snapshot = snapshot;
    this.goal = goal;
    definition = snapshot.definition();
    partitions =
        free.stream()
            .collect(
                Collectors.groupingBy(
                    segment -> segment.info().partition(),
                    LinkedHashMap::new,
                    Collectors.toList()));
  }

  /** How large the delta is, where 1 is as large as it should get. */
  static double deltaLoad(Snapshot snapshot) {
    DeltaState delta = snapshot.delta();
    return delta.rows() == 0
        ? 0
        : Math.max(
            delta.rows() / (snapshot.definition().deltaRows() + 0.5),
            Math.max(
                (double) delta.bytes() / FULL_DELTA_BYTES,
                (double) (snapshot.version() - delta.start().version()) / FULL_DELTA_COMMITS));
  }

  /** How many rows like these fit a segment. */
  static int capacity(TableDefinition definition, List<LiveSegment> segments) {
    double rows = segments.stream().mapToLong(segment -> segment.info().rows()).sum();
    double full = segments.stream().mapToDouble(segment -> fullness(segment.info())).sum();
    return (int)
        Math.clamp(full == 0 ? Double.MAX_VALUE : rows / full, 1, definition.segmentRows());
  }

  /** How near a segment is to the limits on bytes, where 1 is at them. */
  static double fullness(SegmentInfo info) {
    return Math.max(
        (double) info.decodedBytes() / TableWriter.maxSegmentBytes(),
        (double) info.largestColumnBytes() / TableWriter.MAX_COLUMN_BYTES);
  }

  /** How much of a segment the live rows would fill. */
  private double fill(LiveSegment segment) {
    return Math.max(
        (double) segment.liveRows() / definition.segmentRows(),
        fullness(segment.info()) * segment.liveRows() / segment.info().rows());
  }

  private double fill(MergePlan merge) {
    return merge.segments().stream().mapToDouble(this::fill).sum();
  }

  boolean isLarge(MergePlan merge) {
    return fill(merge) > SMALL_MERGE_SEGMENTS;
  }

  /**
   * How many merges share one choice, and how many steps one commit. A choice takes time for every
   * segment that it looks at, so without sharing, merging all of them would take quadratic time.
   */
  static int batchSize(Snapshot snapshot) {
    return Math.clamp(
        Math.ceilDiv(snapshot.segments().size(), SEGMENTS_PER_BATCH_ITEM), 1, MAX_BATCH);
  }

  /** The most useful of the wanted merges, and as many others as it takes along and stays small. */
  Optional<MergePlan> next(Predicate<MergePlan> wanted) {
    List<List<List<LiveSegment>>> groups = new ArrayList<>();
    Set<Long> taken = new HashSet<>();
    double fill = 0;
    for (MergePlan merge : due().filter(wanted).limit(batchSize(snapshot)).toList()) {
      double more = fill(merge);
      if (groups.isEmpty()
          || (fill + more <= SMALL_MERGE_SEGMENTS
              && Collections.disjoint(taken, merge.sources()))) {
        groups.addAll(merge.groups());
        taken.addAll(merge.sources());
        fill += more;
      }
    }
    return groups.isEmpty() ? Optional.empty() : Optional.of(new MergePlan(false, groups));
  }

  /** The delta, with the small segments that would be joined with it right away. */
  MergePlan delta() {
    // The delta of a partitioned table goes into many segments, each of which has other neighbours.
    SortedRuns runs =
        new SortedRuns(
            partitions.getOrDefault(new Value.Items(List.of()), List.of()), definition.sortKey());
    List<LiveSegment> joined = new ArrayList<>();
    long rows = snapshot.delta().liveRows();
    double fill =
        Math.max(
            (double) rows / definition.segmentRows(),
            (double) snapshot.delta().bytes() / TableWriter.MAX_COLUMN_BYTES);
    // Without a sort key the last segments are the delta's neighbours; with one, the runs of one
    // segment.
    List<LiveSegment> neighbours =
        definition.sortKey().isEmpty()
            ? runs.all().stream().flatMap(List::stream).toList().reversed()
            : runs.sorted().stream()
                .takeWhile(run -> run.size() == 1)
                .map(run -> run.getFirst().segment())
                .toList();
    for (LiveSegment segment : neighbours) {
      fill += fill(segment);
      if (fill > 1 || rows * DECAY <= segment.liveRows() || joined.size() == DECAY - 1) {
        break;
      }
      rows += segment.liveRows();
      joined.addFirst(segment);
    }
    return new MergePlan(true, List.of(List.of(joined)));
  }

  /** The merges of segments that are due, the most useful first. They may overlap. */
  Stream<MergePlan> due() {
    return partitions.values().stream()
        .flatMap(segments -> due(new SortedRuns(segments, definition.sortKey())));
  }

  private Stream<MergePlan> due(SortedRuns runs) {
    Stream<MergePlan> stale =
        runs.sorted().stream()
            .flatMap(List::stream)
            .map(SortedRuns.Member::segment)
            .filter(this::isStale)
            .map(segment -> MergePlan.of(List.of(segment)));
    Stream<MergePlan> unsorted =
        runs.unsorted().stream()
            .filter(segment -> goal != MergeGoal.INDEXES || isStale(segment))
            .map(segment -> MergePlan.of(List.of(segment)));
    if (goal == MergeGoal.INDEXES) {
      return Stream.concat(unsorted, stale);
    }
    return Stream.of(unsorted, runMerges(runs), runs.sorted().stream().flatMap(this::joins), stale)
        .flatMap(merges -> merges);
  }

  private Stream<MergePlan> runMerges(SortedRuns runs) {
    return alike(runs.sorted(), SortedRuns::rows, DECAY).stream()
        .map(group -> new MergePlan(false, SortedRuns.overlapping(group)))
        .filter(merge -> !merge.groups().isEmpty());
  }

  /**
   * Groups neighbours, from the front, for as long as those gathered are over an eighth of the
   * next.
   */
  private <T> List<List<T>> alike(List<T> items, ToLongFunction<T> rows, int most) {
    List<List<T>> groups = new ArrayList<>();
    long gathered = 0;
    for (T item : items) {
      long size = rows.applyAsLong(item);
      if (groups.isEmpty()
          || groups.getLast().size() == most
          || (goal != MergeGoal.FULL && gathered * DECAY <= size)) {
        groups.add(new ArrayList<>());
        gathered = 0;
      }
      groups.getLast().add(item);
      gathered += size;
    }
    return groups;
  }

  /** Joins of small segments: any of them without a sort key, and otherwise neighbours in a run. */
  private Stream<MergePlan> joins(List<SortedRuns.Member> run) {
    boolean ordered = !definition.sortKey().isEmpty();
    List<List<LiveSegment>> stretches = new ArrayList<>(List.of(new ArrayList<>()));
    for (LiveSegment segment : SortedRuns.segments(run)) {
      if (fill(segment) <= 0.5) {
        stretches.getLast().add(segment);
      } else if (ordered) {
        stretches.add(new ArrayList<>());
      }
    }
    return stretches.stream()
        .flatMap(stretch -> alike(stretch.reversed(), LiveSegment::liveRows, MAX_JOINED).stream())
        .filter(group -> group.size() >= goal.smallSegments && shrinks(group))
        .map(group -> MergePlan.of(group.reversed()));
  }

  /** A join must leave fewer segments, or merging would never end. */
  private boolean shrinks(List<LiveSegment> group) {
    long rows = group.stream().mapToLong(LiveSegment::liveRows).sum();
    return Math.ceilDiv(rows, capacity(definition, group)) < group.size();
  }

  private boolean isStale(LiveSegment segment) {
    SegmentInfo info = segment.info();
    List<Integer> indexed = definition.indexed();
    return toRewrite.contains(segment.id())
        || !info.indexed().containsAll(indexed)
        || segment.deletions().count() > goal.deletedShare * info.rows()
        || (goal == MergeGoal.FULL
            && (info.rows() > definition.segmentRows() || info.indexed().size() > indexed.size()));
  }
}
