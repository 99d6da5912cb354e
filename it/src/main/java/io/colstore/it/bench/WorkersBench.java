package io.colstore.it.bench;

import static io.colstore.it.bench.SuiteTimings.COLSTORE;
import static io.colstore.it.bench.SuiteTimings.PARQUET;
import static java.util.Objects.requireNonNull;

import io.colstore.it.cluster.Standalone;
import io.colstore.it.harness.Figure;
import io.colstore.it.harness.LocalSpark;
import io.colstore.it.harness.PerformanceTarget;
import io.colstore.it.harness.Progress;
import io.colstore.it.harness.Report;
import io.colstore.it.harness.TaskLog;
import io.colstore.it.harness.TextTable;
import io.colstore.it.suite.ColstoreTables;
import io.colstore.it.suite.GeneratedSuite;
import io.colstore.it.suite.SparkEngines;
import io.colstore.it.suite.Suite;
import io.colstore.it.suite.Timing;
import io.colstore.it.suite.TpcdsData;
import io.colstore.it.suite.TpchData;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.apache.spark.sql.SparkSession;

/** Suites of queries on a standalone cluster. */
final class WorkersBench {
  private WorkersBench() {}

  static void tpch(TpchData data, Report report) throws Exception {
    run("TPC-H", data, report);
  }

  static void tpcds(TpchData data, Report report) throws Exception {
    run("TPC-DS", new TpcdsData(data), report);
  }

  static void frames(TpchData data, Report report) throws Exception {
    run("The frames", new GeneratedSuite("frames", data), report);
  }

  private static void run(String name, Suite suite, Report report) throws Exception {
    Map<String, Long> scannedAlone;
    try (LocalSpark local = LocalSpark.start(LocalSpark.EXTENSION)) {
      ColstoreTables.views(local.session(), suite);
      scannedAlone = scanned(local.session(), suite);
    }
    try (Standalone cluster = new Standalone(LocalSpark.newScratch())) {
      Map<String, Long> scanned;
      Map<String, Timing> own;
      try (LocalSpark driver = driver(cluster, LocalSpark.EXTENSION)) {
        ColstoreTables.views(driver.session(), suite);
        scanned = scanned(driver.session(), suite);
        own = SparkEngines.time(driver.session(), suite);
      }
      Map<String, Timing> peer;
      try (LocalSpark driver = driver(cluster, Map.of())) {
        SparkEngines.parquet(driver.session(), suite);
        peer = SparkEngines.time(driver.session(), suite);
      }
      Timing.requireSame("on two workers", own, peer);
      List<List<String>> rows =
          own.keySet().stream()
              .map(
                  query ->
                      List.of(
                          query,
                          text(own, query),
                          text(peer, query),
                          "" + scanned.get(query),
                          "" + scannedAlone.get(query)))
              .toList();
      report.addDetail(
          () ->
              TextTable.render(
                  List.of("Query", COLSTORE, PARQUET, "Rows scanned", "In one JVM"), rows));
      report.add(
          name + " on two workers, total",
          List.of(Timing.total(COLSTORE, own), Timing.total(PARQUET, peer)),
          new PerformanceTarget.AsFast(4));
    }
  }

  /** A session that waits for its executors. The given settings come last. */
  static LocalSpark driver(Standalone cluster, Map<String, Object> given) {
    Map<String, Object> settings = new HashMap<>();
    settings.put("spark.master", cluster.url());
    settings.put("spark.jars", System.getProperty("colstore.bundle"));
    settings.put("spark.executor.memory", "3g");
    settings.put("spark.cores.max", 2);
    settings.put("spark.scheduler.minRegisteredResourcesRatio", 1);
    settings.putAll(given);
    return LocalSpark.start(settings);
  }

  /** How many rows the tasks of each query scan, which shows what each executor repeats. */
  private static Map<String, Long> scanned(SparkSession spark, Suite suite) {
    Map<String, Long> rows = new HashMap<>();
    BiConsumer<String, String> count =
        (query, text) ->
            rows.put(
                query,
                TaskLog.of(spark, () -> spark.sql(text).collectAsList()).rowsScanned(_ -> true));
    Progress.run("Counting rows", () -> suite.chosen().forEach(count));
    return rows;
  }

  private static String text(Map<String, Timing> timings, String name) {
    return Figure.time("", requireNonNull(timings.get(name)).nanos()).text();
  }
}
