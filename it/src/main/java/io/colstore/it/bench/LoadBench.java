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
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Large writes of {@code lineitem} into tables with a sort key or a primary key. */
final class LoadBench {
  private LoadBench() {}

  /** Loads in order and out of it, until the mergers rest, beside Parquet files as sorted. */
  static void sorted(TpchData data, Report report) {
    try (LocalSpark spark = LocalSpark.start(Map.of())) {
      Dataset<Row> rows = Lineitem.parquet(spark, data).rows();
      Progress.run("Warming up", () -> load(rows.sample(0.25, 1), "l_partkey", spark.path("warm")));
      for (String key : List.of("l_partkey", "l_orderkey")) {
        String path = spark.path(key);
        TimedWork own = TimedWork.silent("colstore", _ -> load(rows, key, path));
        TimedWork peer =
            TimedWork.silent("Parquet", _ -> rows.orderBy(key).write().parquet(path + ".parquet"));
        String measure = "Load sorted by " + key;
        report.add(
            measure + ", with merges",
            Progress.get(
                measure, () -> new InterleavedTimer(measure, List.of(own, peer)).medians(1)),
            new PerformanceTarget.AtMost(1));
        Answers.requireSameTable(
            measure, spark.session().read().format("colstore").load(path), rows);
        long live =
            LongRows.internal(path).latest().segments().stream()
                .mapToLong(segment -> segment.info().bytes())
                .sum();
        report.add(
            measure + ", on disk",
            List.of(Figure.size("colstore", Path.of(path)), Figure.size("its segments", live)),
            new PerformanceTarget.AtMost(1.01));
      }
    }
  }

  private static void load(Dataset<Row> rows, String sortKey, String path) {
    rows.write().format("colstore").option("sortKey", sortKey).save(path);
    LongRows.internal(path).awaitMerges();
  }

  /** What the driver's thread does in an upsert of every key, beside that of a tenth of them. */
  static void upserts(TpchData data, Report report) {
    try (LocalSpark spark = LocalSpark.start(Map.of())) {
      Dataset<Row> rows =
          Lineitem.parquet(spark, data).rows().select("l_orderkey", "l_linenumber", "l_quantity");
      upsert(rows, spark.path("warm"), 0.1);
      List<Figure> times = new ArrayList<>();
      for (double share : new double[] {1, 0.1}) {
        String path = spark.path("upserted" + share);
        upsert(rows, path, 1);
        long start = System.nanoTime();
        long before = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
        upsert(rows, path, share);
        String name = "%.0f%% of the keys".formatted(100 * share);
        times.add(
            Figure.time(
                name,
                (double) (ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - before)));
        Figure whole = Figure.time(name, (double) (System.nanoTime() - start));
        report.addDetail(() -> "An upsert of " + name + " takes " + whole.text());
        Answers.requireSameTable(name, spark.session().read().format("colstore").load(path), rows);
      }
      report.add(
          "The driver's processor time in an upsert of all keys",
          times,
          new PerformanceTarget.AtMost(3));
    }
  }

  private static void upsert(Dataset<Row> rows, String path, double share) {
    rows.sample(share, 1)
        .write()
        .format("colstore")
        .option("primaryKey", "l_orderkey, l_linenumber")
        .option("autoMerge", false)
        .mode("append")
        .save(path);
  }
}
