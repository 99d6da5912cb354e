package io.colstore.store.maintenance.merge;

import io.colstore.memory.MappedFiles;
import io.colstore.store.data.type.Value;
import io.colstore.store.format.column.RowSorter;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.log.DeltaState;
import io.colstore.store.format.log.LiveSegment;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.io.Storage;
import io.colstore.store.read.scan.SliceSource;
import io.colstore.store.write.TableWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Cuts a merge into steps of one segment each, reading only a few keys at each cut.
 *
 * <p>Two runs, and segments of four rows:
 *
 * <pre>
 *           step 1    step 2
 * run A     1 3       5 7
 * run B     2 4       8 9
 * written   1 2 3 4   5 7 8 9
 * </pre>
 */
final class MergeStepPlanner {
  private final Storage storage;
  private final Snapshot snapshot;
  private final TableDefinition definition;

  MergeStepPlanner(Storage storage, Snapshot snapshot) {
    this.storage = storage;
    this.snapshot = snapshot;
    definition = snapshot.definition();
  }

  List<MergeStep> steps(MergePlan merge) {
    return merge.delta()
        ? List.of(withDelta(merge.segments()))
        : merge.groups().stream().flatMap(runs -> steps(runs).stream()).toList();
  }

  private List<MergeStep> steps(List<List<LiveSegment>> runs) {
    // A segment alone may be in another order, so it is sorted whole, like the delta.
    return runs.size() == 1 && runs.getFirst().size() == 1
        ? List.of(step(List.of(whole(runs.getFirst().getFirst())), definition.segmentRows()))
        : cut(runs);
  }

  private MergeStep withDelta(List<LiveSegment> segments) {
    DeltaState delta = snapshot.delta();
    List<MergeStep.Piece> pieces = new ArrayList<>();
    segments.forEach(segment -> pieces.add(whole(segment)));
    pieces.add(new MergeStep.Piece(SliceSource.deltaOf(snapshot), 0, delta.rows()));
    long fitting =
        delta.bytes() > 2 * TableWriter.MAX_COLUMN_BYTES
            ? TableWriter.MAX_COLUMN_BYTES * delta.rows() / delta.bytes()
            : Long.MAX_VALUE;
    return step(pieces, Math.clamp(fitting, 1, definition.segmentRows()));
  }

  private static MergeStep.Piece whole(LiveSegment segment) {
    return new MergeStep.Piece(SliceSource.of(segment), 0, segment.info().rows());
  }

  private MergeStep step(List<MergeStep.Piece> pieces, int segmentRows) {
    return new MergeStep(definition, pieces, snapshot.delta().start().row(), segmentRows);
  }

  private List<MergeStep> cut(List<List<LiveSegment>> runs) {
    List<RunCursor> cursors =
        runs.stream().map(run -> new RunCursor(storage, run, definition.sortKey())).toList();
    try {
      int capacity = MergePolicy.capacity(definition, runs.stream().flatMap(List::stream).toList());
      List<MergeStep> steps = new ArrayList<>();
      for (long left = cursors.stream().mapToLong(RunCursor::left).sum(); left > 0; ) {
        // Segments of equal size, so that the last is not a small one that must be merged again.
        long rows = Math.ceilDiv(left, Math.ceilDiv(left, capacity));
        long[] counts = lowest(cursors, rows);
        // Values may be far longer in some stretch of keys than on average.
        while (rows > 1 && (fullness(cursors, counts) > 2 || mapsTooMany(cursors, counts))) {
          rows /= 2;
          counts = lowest(cursors, rows);
        }
        List<MergeStep.Piece> pieces = new ArrayList<>();
        for (int i = 0; i < counts.length; i++) {
          pieces.addAll(cursors.get(i).take(counts[i]));
        }
        steps.add(step(pieces, capacity));
        left -= rows;
      }
      return steps;
    } finally {
      cursors.forEach(RunCursor::close);
    }
  }

  /** A step holds all of its segments open. */
  private static boolean mapsTooMany(List<RunCursor> cursors, long[] counts) {
    return IntStream.range(0, counts.length).map(i -> cursors.get(i).segments(counts[i])).sum()
        > MappedFiles.global().limits().perThread();
  }

  private static double fullness(List<RunCursor> cursors, long[] counts) {
    return IntStream.range(0, counts.length)
        .mapToDouble(i -> cursors.get(i).fullness(counts[i]))
        .sum();
  }

  /**
   * How many rows of each run are among the lowest {@code rows} of all. Looking an equal stride
   * ahead in each of k runs, the stride that ends lowest has fewer than k strides below it, so it
   * is safe to take while k strides are still wanted.
   */
  private static long[] lowest(List<RunCursor> cursors, long rows) {
    long[] counts = new long[cursors.size()];
    for (long wanted = rows; wanted > 0; ) {
      long stride = Math.max(1, wanted / cursors.size());
      int best = -1;
      Value.Items bestKey = null;
      for (int i = 0; i < counts.length; i++) {
        long end = Math.min(counts[i] + stride, cursors.get(i).left());
        Value.Items key = end > counts[i] ? cursors.get(i).key(end - 1) : null;
        if (key != null && (bestKey == null || RowSorter.compare(key, bestKey) < 0)) {
          best = i;
          bestKey = key;
        }
      }
      long taken = Math.min(stride, cursors.get(best).left() - counts[best]);
      counts[best] += taken;
      wanted -= taken;
    }
    return counts;
  }
}
