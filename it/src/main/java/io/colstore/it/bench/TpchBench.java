package io.colstore.it.bench;

import static io.colstore.it.bench.SuiteTimings.COLSTORE;
import static io.colstore.it.bench.SuiteTimings.DUCKDB;
import static io.colstore.it.bench.SuiteTimings.PARQUET;

import io.colstore.it.harness.Answers;
import io.colstore.it.harness.Figure;
import io.colstore.it.harness.LocalSpark;
import io.colstore.it.harness.PerformanceTarget;
import io.colstore.it.harness.Report;
import io.colstore.it.suite.ColstoreTables;
import io.colstore.it.suite.Comet;
import io.colstore.it.suite.DuckDb;
import io.colstore.it.suite.FirstRun;
import io.colstore.it.suite.SparkEngines;
import io.colstore.it.suite.Timing;
import io.colstore.it.suite.TpchData;
import java.util.List;
import java.util.Map;
import java.util.function.IntSupplier;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/**
 * The 22 TPC-H queries with the extension on. Each part times one engine; a peer's part also checks
 * its answers against colstore's, and adds the rows of the targets that name it.
 */
final class TpchBench {
  static final List<BenchmarkPart> PARTS = new TpchBench().parts();

  private static final String FROM_STATISTICS =
      "SELECT count(*), min(l_orderkey), max(l_orderkey) FROM lineitem WHERE l_orderkey > 1000";

  private @Nullable SuiteTimings timings;

  private List<BenchmarkPart> parts() {
    return List.of(
        new BenchmarkPart(COLSTORE, this::colstore),
        new BenchmarkPart("parquet", this::parquet),
        new BenchmarkPart("cache", this::cache),
        new BenchmarkPart("comet", this::comet),
        new BenchmarkPart("duckdb", this::duckDb),
        new BenchmarkPart("statistics", TpchBench::statistics),
        new BenchmarkPart("cold", TpchBench::cold));
  }

  private SuiteTimings colstore(TpchData data, Report report) {
    if (timings == null) {
      timings = new SuiteTimings(data, report);
    }
    return timings;
  }

  private void parquet(TpchData data, Report report) {
    SuiteTimings times = colstore(data, report);
    times.addParquet();
    times.reportTotal(report, PARQUET, new PerformanceTarget.AsFast(5));
    times.reportMean(report, PARQUET, new PerformanceTarget.AsFast(5));
    if (data.chosen().containsKey("1")) {
      report.add(
          "Query 1",
          List.of(times.one(COLSTORE, "1"), times.one(PARQUET, "1")),
          new PerformanceTarget.AsFast(20));
    }
  }

  private void cache(TpchData data, Report report) {
    SuiteTimings times = colstore(data, report);
    try (LocalSpark local = LocalSpark.start(Map.of())) {
      SparkEngines.cached(local.session(), data);
      times.add("cache()", SparkEngines.time(local.session(), data));
    }
  }

  private void comet(TpchData data, Report report) throws Exception {
    SuiteTimings times = colstore(data, report);
    String name = "Comet";
    times.add(name, Comet.time(data));
    times.reportTotal(report, name, new PerformanceTarget.AsFast(2.5));
    times.reportMean(report, name, new PerformanceTarget.AsFast(2.5));
    times.reportWorst(report, name, new PerformanceTarget.AsFast(1));
  }

  private void duckDb(TpchData data, Report report) throws Exception {
    SuiteTimings times = colstore(data, report);
    times.add(DUCKDB, DuckDb.time(data));
    // Below this scale, Spark's fixed costs are most of the time, and there is no target.
    if (data.scale() >= 10) {
      times.reportTotal(report, DUCKDB, new PerformanceTarget.AtMost(1));
      times.reportWorst(report, DUCKDB, new PerformanceTarget.AtMost(1.5));
    }
  }

  private static void statistics(TpchData data, Report report) {
    try (LocalSpark local = LocalSpark.start(LocalSpark.EXTENSION)) {
      SparkSession own = local.session().newSession();
      SparkSession peer = local.session().newSession();
      ColstoreTables.views(own, data);
      SparkEngines.parquet(peer, data);
      IntSupplier jobs = own.sparkContext().dagScheduler()::numTotalJobs;
      int before = jobs.getAsInt();
      List<Row> answer = own.sql(FROM_STATISTICS).collectAsList();
      int between = jobs.getAsInt();
      Answers.requireSame(FROM_STATISTICS, answer, peer.sql(FROM_STATISTICS).collectAsList());
      report.add(
          "Jobs for count, min and max by sort key",
          List.of(
              Figure.count(COLSTORE, between - before),
              Figure.count(PARQUET, jobs.getAsInt() - between)),
          new PerformanceTarget.AtMost(0));
    }
  }

  private static void cold(TpchData data, Report report) throws Exception {
    try (LocalSpark loader = LocalSpark.start(Map.of())) {
      ColstoreTables.views(loader.session(), data);
    }
    Map<String, Timing> own = FirstRun.time(data, true);
    Map<String, Timing> peer = FirstRun.time(data, false);
    Timing.requireSame("in a new JVM", own, peer);
    report.add(
        "Each query once, in a new JVM",
        List.of(Timing.total(COLSTORE, own), Timing.total(PARQUET, peer)),
        new PerformanceTarget.AsFast(8));
  }
}
