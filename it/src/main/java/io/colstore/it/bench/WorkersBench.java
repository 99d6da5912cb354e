package io.colstore.it.bench;

import static io.colstore.it.bench.SuiteTimings.COLSTORE;
import static io.colstore.it.bench.SuiteTimings.PARQUET;
import static java.util.Objects.requireNonNull;

import io.colstore.it.cluster.Standalone;
import io.colstore.it.harness.Figure;
import io.colstore.it.harness.LocalSpark;
import io.colstore.it.harness.PerformanceTarget;
import io.colstore.it.harness.Report;
import io.colstore.it.harness.TextTable;
import io.colstore.it.suite.ColstoreTables;
import io.colstore.it.suite.SparkEngines;
import io.colstore.it.suite.Timing;
import io.colstore.it.suite.TpchData;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.apache.spark.sql.SparkSession;

/** The TPC-H queries on a standalone cluster. */
final class WorkersBench {

  private WorkersBench() {}

  static void run(TpchData data, Report report) throws Exception {
    try (LocalSpark loader = LocalSpark.start(Map.of())) {
      ColstoreTables.views(loader.session(), data);
    }
    try (Standalone cluster = new Standalone(LocalSpark.newScratch())) {
      var own = timeOn(cluster, LocalSpark.EXTENSION, ColstoreTables::views, data);
      var peer = timeOn(cluster, Map.of(), SparkEngines::parquet, data);
      Timing.requireSame("on two workers", own, peer);
      List<List<String>> rows =
          own.keySet().stream()
              .map(name -> List.of(name, text(own, name), text(peer, name)))
              .toList();
      report.addDetail(() -> TextTable.render(List.of("Query", COLSTORE, PARQUET), rows));
      report.add(
          "TPC-H on two workers, total",
          List.of(Timing.total(COLSTORE, own), Timing.total(PARQUET, peer)),
          new PerformanceTarget.AsFast(4));
    }
  }

  private static Map<String, Timing> timeOn(
      Standalone cluster,
      Map<String, Object> given,
      BiConsumer<SparkSession, TpchData> views,
      TpchData data) {
    Map<String, Object> settings = new HashMap<>(given);
    settings.put("spark.master", cluster.url());
    settings.put("spark.jars", System.getProperty("colstore.bundle"));
    settings.put("spark.executor.memory", "3g");
    settings.put("spark.cores.max", 2);
    settings.put("spark.scheduler.minRegisteredResourcesRatio", 1);
    try (LocalSpark driver = LocalSpark.start(settings)) {
      views.accept(driver.session(), data);
      return SparkEngines.time(driver.session(), data);
    }
  }

  private static String text(Map<String, Timing> timings, String name) {
    return Figure.time("", requireNonNull(timings.get(name)).nanos()).text();
  }
}
