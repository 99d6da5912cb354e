package io.colstore.it.bench;

import io.colstore.it.harness.Answers;
import io.colstore.it.harness.Figure;
import io.colstore.it.harness.InterleavedTimer;
import io.colstore.it.harness.LocalSpark;
import io.colstore.it.harness.PerformanceTarget;
import io.colstore.it.harness.Progress;
import io.colstore.it.harness.Report;
import io.colstore.it.harness.TimedWork;
import io.colstore.it.suite.TpchData;
import io.colstore.memory.MemoryBudget;
import io.colstore.memory.PackedArray;
import io.colstore.store.ColstoreTable;
import io.colstore.store.Where;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.maintenance.merge.MergeGoal;
import io.colstore.store.maintenance.merge.MergeReport;
import io.colstore.store.maintenance.merge.MergeStep;
import io.colstore.store.maintenance.merge.SortedRuns;
import io.colstore.store.read.scan.SliceSource;
import io.colstore.store.table.Table;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryUsage;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;

/** The cost of merges, on generated tables of BIGINT columns. */
final class MergeBench {
  static final List<BenchmarkPart> PARTS =
      List.of(
          new BenchmarkPart("index", MergeBench::index),
          new BenchmarkPart("memory", MergeBench::memory),
          new BenchmarkPart("runs", MergeBench::runs));

  private MergeBench() {}

  /**
   * Main and a delta of a tenth its size, as in the paper. All three sides merge the same
   * dictionaries; they differ in whether main has an index to carry along, and whether the result
   * needs one.
   */
  private static void index(TpchData data, Report report) {
    LongRows rows = new LongRows(List.of("hundred", "ten_thousand", "hundred_thousand"));
    long[] distinct = {100, 10_000, 100_000};
    int main = (int) (900_000 * Math.min(1, data.scale()));
    Map<String, String> indexed = Map.of("index", String.join(",", rows.names()));
    try (LocalSpark spark = LocalSpark.start(Map.of())) {
      BiFunction<String, Map<String, String>, Table> load =
          (name, index) -> {
            Map<String, String> properties = new HashMap<>(index);
            properties.putAll(
                Map.of("autoMerge", "false", "deltaRows", Integer.toString(main / 10)));
            ColstoreTable table = rows.create(spark.path(name), properties);
            for (int count : List.of(main, main / 10)) {
              rows.write(
                  count,
                  (row, column) ->
                      LongRows.scatter(
                          LongRows.scatter(row * 3 + column + count, distinct[(int) column]),
                          Long.MAX_VALUE),
                  table::append);
            }
            return LongRows.internal(spark.path(name));
          };
      Table with = load.apply("indexed", indexed);
      Table without = load.apply("plain", Map.of());
      TableDefinition plain = without.latest().definition();
      InterleavedTimer timer =
          new InterleavedTimer(
              "Index-aware merge",
              List.of(
                  merging("colstore", with, with.latest().definition()),
                  merging("merge and rebuild", without, plain.withProperties(indexed)),
                  merging("no index", without, plain)));
      report.add(
          timer.measure(),
          Progress.get("Merging", () -> timer.warm(Duration.ofSeconds(3)).medians(41)),
          new PerformanceTarget.AtMost(1));
    }
  }

  private static TimedWork merging(String name, Table table, TableDefinition result) {
    Snapshot snapshot = table.latest();
    List<MergeStep.Piece> pieces = new ArrayList<>();
    snapshot
        .segments()
        .forEach(
            segment ->
                pieces.add(new MergeStep.Piece(SliceSource.of(segment), 0, segment.info().rows())));
    pieces.add(new MergeStep.Piece(SliceSource.deltaOf(snapshot), 0, snapshot.delta().rows()));
    MergeStep step = new MergeStep(result, pieces, 0, result.segmentRows());
    return new TimedWork(
        name,
        _ -> {
          MergeStep.Output output = step.run(table.storage());
          output.discard(table.storage());
          return output.segments().stream()
              .map(segment -> RowFactory.create(segment.rows()))
              .toList();
        });
  }

  /**
   * A full merge of overlapping runs and a delta, while another thread keeps collecting garbage and
   * measuring.
   */
  private static void memory(TpchData data, Report report) {
    LongRows rows = new LongRows(IntStream.range(0, 200).mapToObj(column -> "c" + column).toList());
    int batch = (int) (125_000 * data.scale());
    Path path = LocalSpark.newScratch();
    ColstoreTable table =
        rows.create(path.toString(), Map.of("sortKey", "c0", "index", "c1", "autoMerge", "false"));
    Progress.run(
        "Loading 200 columns",
        () ->
            IntStream.rangeClosed(0, 8)
                .forEach(
                    part ->
                        rows.write(
                            part < 8 ? batch : 1000,
                            (row, column) ->
                                LongRows.scatter(
                                    (row * 9 + part) * 200 + column, 1L << (30 - column % 25)),
                            table::append)));
    Table merged = LongRows.internal(path.toString());
    long count = merged.latest().liveRows();
    List<Row> first = ArrowBatches.read(table.scan().where(Where.less("c0", 1 << 20)));
    long before = liveBytes();
    long peak =
        Progress.get(
            "Merging",
            () -> {
              CompletableFuture<MergeReport> merge =
                  CompletableFuture.supplyAsync(() -> merged.merge(MergeGoal.FULL));
              long most = 0;
              for (; !merge.isDone(); LockSupport.parkNanos(10_000_000)) {
                most = Math.max(most, liveBytes());
              }
              merge.join();
              return most;
            });
    Answers.requireSame(
        "Before and after the merge",
        first,
        ArrowBatches.read(table.scan().where(Where.less("c0", 1 << 20))));
    report.add(
        "Extra memory to merge 200 columns",
        List.of(
            Figure.size("colstore", peak - before),
            Figure.size("its largest column", count * Long.BYTES)),
        new PerformanceTarget.AtMost(3));
  }

  private static long liveBytes() {
    ManagementFactory.getMemoryMXBean().gc();
    long heap =
        ManagementFactory.getMemoryPoolMXBeans().stream()
            .map(MemoryPoolMXBean::getCollectionUsage)
            .filter(Objects::nonNull)
            .mapToLong(MemoryUsage::getUsed)
            .sum();
    return heap + MemoryBudget.global().used();
  }

  /** Small segments, so that a million rows make enough of them to tell a logarithm from a line. */
  private static void runs(TpchData data, Report report) {
    LongRows rows = new LongRows(List.of("key", "value"));
    String path = LocalSpark.newScratch().toString();
    ColstoreTable table = rows.create(path, Map.of("sortKey", "key", "segmentRows", "2048"));
    Table internal = LongRows.internal(path);
    int commits = (int) (10_000 * data.scale());
    int most = 0;
    for (int commit = 1; commit <= commits; commit++) {
      long first = commit * 100L;
      rows.write(100, (row, _) -> LongRows.scatter(first + row, Long.MAX_VALUE), table::append);
      most = commit % 10 == 0 ? Math.max(most, runs(internal)) : most;
      if (commit == commits / 10 || commit == commits) {
        internal.awaitMerges();
        int segments = internal.latest().segments().size();
        report.add(
            "Runs after " + commit + " commits (" + segments + " segments)",
            List.of(
                Figure.count("colstore", runs(internal)),
                Figure.count("log2(segments)", PackedArray.widthOf(segments)),
                Figure.count("most while writing", most)),
            new PerformanceTarget.AtMost(1));
      }
    }
    Answers.requireSame(
        "The rows and those written",
        List.of(RowFactory.create(internal.latest().liveRows())),
        List.of(RowFactory.create(commits * 100L)));
  }

  private static int runs(Table table) {
    Snapshot latest = table.latest();
    return new SortedRuns(latest.segments(), latest.definition().sortKey()).all().size();
  }
}
