package io.colstore.store.write.commit;

import io.colstore.memory.Kernels;
import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.format.column.CloseableRowSource;
import io.colstore.store.format.encoding.ValueMatcher;
import io.colstore.store.format.log.DeltaState;
import io.colstore.store.format.log.LiveSegment;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.io.Storage;
import io.colstore.store.read.scan.ScanCounts;
import io.colstore.store.read.scan.ScanCursor;
import io.colstore.store.read.scan.ScanTask;
import io.colstore.store.read.scan.Slice;
import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.function.BiConsumer;
import org.roaringbitmap.RoaringBitmap;

/** Rows of one snapshot, by their segment or the delta and their position in it. */
public final class RowPositions implements Serializable {
  private static final long serialVersionUID = 1;

  private final LinkedHashMap<Long, RoaringBitmap> bySource = new LinkedHashMap<>();

  /** Adds a row as {@link Scanner#SOURCE} and {@link Scanner#POSITION} give it. */
  public void add(long source, int position) {
    of(source).add(position);
  }

  public void add(long source, RoaringBitmap positions) {
    of(source).or(positions);
  }

  public void addAll(RowPositions other) {
    other.forEach(this::add);
  }

  void removeAll(RowPositions other) {
    other.forEach((source, positions) -> of(source).andNot(positions));
  }

  /** The bitmap of a source itself, to read or to change. */
  public RoaringBitmap of(long source) {
    return bySource.computeIfAbsent(source, _ -> new RoaringBitmap());
  }

  boolean hasAny(long source) {
    RoaringBitmap positions = bySource.get(source);
    return positions != null && !positions.isEmpty();
  }

  public void forEach(BiConsumer<Long, RoaringBitmap> action) {
    bySource.forEach(
        (source, positions) -> {
          if (!positions.isEmpty()) {
            action.accept(source, positions);
          }
        });
  }

  public long count() {
    return bySource.values().stream().mapToLong(RoaringBitmap::getLongCardinality).sum();
  }

  public boolean isEmpty() {
    return bySource.values().stream().allMatch(RoaringBitmap::isEmpty);
  }

  public RowPositions copy() {
    RowPositions copy = new RowPositions();
    copy.addAll(this);
    return copy;
  }

  /** Every live row of a snapshot. */
  public static RowPositions all(Storage storage, Snapshot snapshot) {
    RowPositions all = new RowPositions();
    for (LiveSegment segment : snapshot.segments()) {
      all.add(segment.id(), segment.live(storage));
    }
    all.add(
        DeltaState.ID, RoaringBitmap.flip(snapshot.delta().deleted(), 0L, snapshot.delta().rows()));
    return all;
  }

  /** The live rows that a task matches. An enclosed source is not opened. */
  public static RowPositions matching(Storage storage, ScanTask task) {
    RowPositions matching = new RowPositions();
    for (Slice slice : task.slices()) {
      RoaringBitmap deleted = slice.source().deleted(storage);
      RoaringBitmap found = matching.of(slice.source().id());
      if (slice.predicate().equals(Predicate.TRUE)) {
        found.add((long) slice.from(), slice.to());
        found.andNot(deleted);
        continue;
      }
      try (CloseableRowSource source = slice.source().open(storage, Kernels.of(true))) {
        ScanCursor cursor =
            new ScanCursor(
                source, deleted, slice, task.types(), Kernels.of(true), new ScanCounts());
        for (RowSelection rows = cursor.next(ValueMatcher.MAX_ROWS);
            rows != null;
            rows = cursor.next(ValueMatcher.MAX_ROWS)) {
          for (int i = 0; i < rows.count(); i++) {
            found.add(rows.get(i));
          }
        }
      }
    }
    return matching;
  }
}
