package io.colstore.it.bench;

import static java.util.Objects.requireNonNull;

import io.colstore.it.harness.Figure;
import io.colstore.it.harness.InterleavedTimer;
import io.colstore.it.harness.LocalSpark;
import io.colstore.it.harness.PerformanceTarget;
import io.colstore.it.harness.Progress;
import io.colstore.it.harness.Report;
import io.colstore.it.harness.TimedWork;
import io.colstore.it.suite.TpchData;
import io.colstore.memory.Kernels;
import io.colstore.memory.PackedArray;
import io.colstore.store.data.predicate.FieldStatistics;
import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.predicate.Ranges;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.format.column.RowSource;
import io.colstore.store.format.encoding.DictionaryValues;
import io.colstore.store.format.encoding.LongValues;
import io.colstore.store.format.encoding.StoredValues;
import io.colstore.store.format.encoding.ValueMatcher;
import io.colstore.store.format.index.ColumnIndex;
import io.colstore.store.format.index.RowSet;
import io.colstore.store.format.log.LiveSegment;
import io.colstore.store.format.segment.Segment;
import io.colstore.store.read.scan.ScanCounts;
import io.colstore.store.read.scan.ScanCursor;
import io.colstore.store.read.scan.ScanPlan;
import io.colstore.store.read.scan.ScanTask;
import io.colstore.store.read.scan.Slice;
import io.colstore.store.table.Table;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.apache.spark.sql.RowFactory;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * The choice between index and scan, in the store alone, where nothing else dilutes it: the time to
 * list the positions of the matching rows, beside the same with each path forced. Also the index's
 * size.
 */
final class AccessPaths {
  private static final List<String> PERCENTS =
      List.of("0.001", "0.01", "0.1", "0.3", "1", "3", "10", "50", "100");

  /**
   * Hides a segment's index, or shows one whose lookups claim to find nothing, so that it is
   * chosen.
   */
  private record Forced(Segment segment, boolean useIndex) implements RowSource {
    @Override
    public int rows() {
      return segment.rows();
    }

    @Override
    public @Nullable Type storedType(int field) {
      return segment.storedType(field);
    }

    @Override
    public @Nullable LongValues nulls(int field) {
      return segment.nulls(field);
    }

    @Override
    public StoredValues values(int field) {
      return segment.values(field);
    }

    @Override
    public LongValues offsets(int field) {
      return segment.offsets(field);
    }

    @Override
    public List<FieldStatistics> zones(int field) {
      return segment.zones(field);
    }

    @Override
    public @Nullable ColumnIndex index(int field) {
      return useIndex
          ? ranges -> new Uncounted(requireNonNull(segment.index(field)).lookup(ranges))
          : null;
    }
  }

  private record Uncounted(ColumnIndex.Lookup lookup) implements ColumnIndex.Lookup {
    @Override
    public long count() {
      return 0;
    }

    @Override
    public void addTo(RowSet rows) {
      lookup.addTo(rows);
    }
  }

  private AccessPaths() {}

  static void run(TpchData data, Report report) {
    try (LocalSpark spark = LocalSpark.start(Map.of())) {
      Table table = LongRows.internal(LookupBench.load(spark, Lineitem.parquet(spark, data)));
      Field column =
          table.latest().definition().schema().column(LookupBench.COLUMN, "the benchmark");
      size(table, column, report);
      List<InterleavedTimer> timers =
          PERCENTS.stream().map(percent -> timer(table, column, data.parts(), percent)).toList();
      Progress.run("Warming up", () -> timers.forEach(timer -> timer.warm(Duration.ofMillis(200))));
      for (InterleavedTimer timer : timers) {
        List<Figure> times = new ArrayList<>(timer.medians(31));
        times.subList(1, 3).sort(Comparator.comparingDouble(Figure::value));
        report.add(timer.measure(), times, new PerformanceTarget.AtMost(1.3));
      }
    }
  }

  private static InterleavedTimer timer(Table table, Field column, int keys, String percent) {
    long width = Math.max(1, Math.round(keys * Double.parseDouble(percent) / 100));
    BiFunction<String, Function<Segment, RowSource>, TimedWork> path =
        (name, view) ->
            new TimedWork(
                name,
                round -> {
                  long first = 1 + LongRows.scatter(round, keys - width + 1);
                  Ranges range =
                      Ranges.between(new Value.OfLong(first), new Value.OfLong(first + width));
                  return List.of(
                      RowFactory.create(
                          count(table, new Predicate.Test(column.id(), range), view)));
                });
    return new InterleavedTimer(
        "Selectivity " + percent + "%",
        List.of(
            path.apply("colstore", segment -> segment),
            path.apply("the index", segment -> new Forced(segment, true)),
            path.apply("the scan", segment -> new Forced(segment, false))));
  }

  private static long count(Table table, Predicate predicate, Function<Segment, RowSource> view) {
    ScanTask task = ScanPlan.of(table.latest(), predicate).task();
    long count = 0;
    for (Slice slice : task.slices()) {
      try (Segment segment = Segment.open(table.storage(), slice.source().id(), Kernels.of(true))) {
        ScanCursor cursor =
            new ScanCursor(
                view.apply(segment),
                new RoaringBitmap(),
                slice,
                task.types(),
                Kernels.of(true),
                new ScanCounts());
        for (RowSelection rows = cursor.next(ValueMatcher.MAX_ROWS);
            rows != null;
            rows = cursor.next(ValueMatcher.MAX_ROWS)) {
          count += rows.count();
        }
      }
    }
    return count;
  }

  /**
   * The paper's size: an offset for each value and one more, and a position for each row, in
   * log2(rows) bits.
   */
  private static void size(Table table, Field column, Report report) {
    long stored = 0;
    long formula = 0;
    for (LiveSegment live : table.latest().segments()) {
      try (Segment segment = Segment.open(table.storage(), live.id(), Kernels.of(true))) {
        long values = ((DictionaryValues) segment.values(column.id())).dictionarySize();
        stored += segment.indexBytes(column.id());
        formula +=
            (values + 1 + segment.rows()) * PackedArray.widthOf(segment.rows() - 1) / Byte.SIZE;
      }
    }
    report.add(
        "Index size",
        List.of(Figure.size("colstore", stored), Figure.size("the formula", formula)),
        new PerformanceTarget.AtMost(1.05));
  }
}
