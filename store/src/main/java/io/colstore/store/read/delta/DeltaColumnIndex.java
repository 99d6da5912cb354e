package io.colstore.store.read.delta;

import io.colstore.memory.PagedInts;
import io.colstore.memory.Region;
import io.colstore.store.data.predicate.Ranges;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.format.column.ColumnReader;
import io.colstore.store.format.column.RowSorter;
import io.colstore.store.format.column.RowSource;
import io.colstore.store.format.index.ColumnIndex;
import io.colstore.store.format.index.RowSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The index of one column of the delta: immutable runs of positions, sorted by value. A level cuts
 * the rows into runs of one size, each 8 times that of the level below, and gains a run when the
 * rows for it have arrived. No run is ever replaced, so a reader needs no lock, and covers exactly
 * its own rows with a few runs and a short tail:
 *
 * <pre>
 * 5,200 rows   [ 0 .. 4,096 )  [ 4,096 .. 4,608 )  [ 4,608 .. 5,120 )  5,120 .. 5,200
 *              level 1         level 0             level 0             tested one by one
 * </pre>
 */
final class DeltaColumnIndex {
  private static final int[] RUN_ROWS = {1 << 9, 1 << 12, 1 << 15, 1 << 18};

  private final RowSource source;
  private final Field column;
  private final List<PagedInts> levels;

  DeltaColumnIndex(RowSource source, Field column, Region region) {
    this.source = source;
    this.column = column;
    levels = Stream.generate(() -> new PagedInts(region)).limit(RUN_ROWS.length).toList();
  }

  /** Sorts the runs that appended rows have completed. For the thread that appends. */
  void extend() {
    for (int level = 0; level < RUN_ROWS.length; level++) {
      PagedInts positions = levels.get(level);
      int rows = RUN_ROWS[level];
      while (source.rows() - positions.size() >= rows) {
        int from = positions.size();
        RowSelection order = RowSorter.sort(rows, List.of(column), _ -> read(from, rows));
        positions.add(IntStream.range(0, rows).map(i -> from + order.get(i)).toArray(), 0, rows);
      }
    }
  }

  /** Finds rows among the first {@code rows}, all of which came before an {@link #extend}. */
  ColumnIndex.Lookup lookup(Ranges ranges, int rows) {
    List<ColumnIndex.Lookup> parts = new ArrayList<>();
    int from = 0;
    for (int level = RUN_ROWS.length - 1; level >= 0; level--) {
      for (; rows - from >= RUN_ROWS[level]; from += RUN_ROWS[level]) {
        SortedPositions run = new SortedPositions(levels.get(level), from, RUN_ROWS[level]);
        parts.add(run.lookup(source.values(column.id()), source.nulls(column.id()), ranges));
      }
    }
    int[] tail = test(ranges, from, rows - from);
    return new ColumnIndex.Lookup() {
      @Override
      public long count() {
        return tail.length + parts.stream().mapToLong(ColumnIndex.Lookup::count).sum();
      }

      @Override
      public void addTo(RowSet found) {
        parts.forEach(part -> part.addTo(found));
        Arrays.stream(tail).forEach(found::add);
      }
    };
  }

  private int[] test(Ranges ranges, int from, int rows) {
    Vector values = read(from, rows);
    return IntStream.range(0, rows)
        .filter(row -> !values.isNull(row))
        .filter(
            row ->
                values instanceof BytesVector strings
                    ? ranges.matches(strings.data(), strings.start(row), strings.length(row))
                    : ranges.matches(((LongVector) values).getLong(row)))
        .map(row -> from + row)
        .toArray();
  }

  private Vector read(int from, int rows) {
    return ColumnReader.readAll(source, column, RowSelection.range(from, rows));
  }
}
