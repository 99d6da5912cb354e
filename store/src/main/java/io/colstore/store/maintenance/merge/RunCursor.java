package io.colstore.store.maintenance.merge;

import static java.util.Objects.requireNonNull;

import io.colstore.memory.Kernels;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.format.column.ColumnReader;
import io.colstore.store.format.index.BinarySearch;
import io.colstore.store.format.log.LiveSegment;
import io.colstore.store.format.segment.Segment;
import io.colstore.store.format.segment.SegmentInfo;
import io.colstore.store.io.Storage;
import io.colstore.store.read.scan.SliceSource;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * The live rows of a run that no step has taken yet. It holds one segment open; its creator closes
 * it.
 */
final class RunCursor implements AutoCloseable {
  private final Storage storage;
  private final List<LiveSegment> segments;
  private final List<Field> sortKey;

  /** For each segment, the live rows up to and with it. */
  private final long[] ends;

  private long taken;
  private @Nullable Open open;

  private record Open(int index, Segment segment, RoaringBitmap live, ColumnReader keys) {}

  RunCursor(Storage storage, List<LiveSegment> segments, List<Field> sortKey) {
    this.storage = storage;
    this.segments = segments;
    this.sortKey = sortKey;
    ends = segments.stream().mapToLong(LiveSegment::liveRows).toArray();
    Arrays.parallelPrefix(ends, Long::sum);
  }

  long left() {
    return ends[ends.length - 1] - taken;
  }

  /** The key of the row so many places ahead. */
  Value.Items key(long ahead) {
    long row = taken + ahead;
    Open holder = open(indexOf(row));
    StructVector key = new StructVector(sortKey);
    holder.keys.read(
        RowSelection.range(holder.live.select((int) (row - start(holder.index))), 1), key);
    return (Value.Items) requireNonNull(key.get(0));
  }

  /** How much of a segment's bytes the next rows would fill. */
  double fullness(long rows) {
    double fullness = 0;
    for (int i = indexOf(taken); i < ends.length && start(i) < taken + rows; i++) {
      SegmentInfo info = segments.get(i).info();
      fullness +=
          MergePolicy.fullness(info)
              * (Math.min(ends[i], taken + rows) - Math.max(start(i), taken))
              / info.rows();
    }
    return fullness;
  }

  /** How many segments the next rows lie in. */
  int segments(long rows) {
    return rows == 0 ? 0 : indexOf(taken + rows - 1) - indexOf(taken) + 1;
  }

  List<MergeStep.Piece> take(long rows) {
    List<MergeStep.Piece> pieces = new ArrayList<>();
    for (long end = taken + rows; taken < end; ) {
      int index = indexOf(taken);
      long stop = Math.min(end, ends[index]);
      RoaringBitmap live =
          open != null && open.index == index ? open.live : segments.get(index).live(storage);
      pieces.add(
          new MergeStep.Piece(
              SliceSource.of(segments.get(index)),
              live.select((int) (taken - start(index))),
              live.select((int) (stop - 1 - start(index))) + 1));
      taken = stop;
    }
    return pieces;
  }

  private long start(int index) {
    return index == 0 ? 0 : ends[index - 1];
  }

  private int indexOf(long row) {
    return BinarySearch.first(0, ends.length, i -> ends[i] > row);
  }

  private Open open(int index) {
    if (open == null || open.index != index) {
      close();
      LiveSegment wanted = segments.get(index);
      RoaringBitmap live = wanted.live(storage);
      Segment segment = Segment.open(storage, wanted.id(), Kernels.of(true));
      try {
        open = new Open(index, segment, live, ColumnReader.of(segment, sortKey));
      } catch (RuntimeException e) {
        segment.close();
        throw e;
      }
    }
    return open;
  }

  @Override
  public void close() {
    if (open != null) {
      open.segment.close();
      open = null;
    }
  }
}
