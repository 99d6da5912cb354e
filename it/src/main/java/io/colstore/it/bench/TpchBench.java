package io.colstore.it.bench;

import static java.util.Objects.requireNonNull;

import io.colstore.it.harness.Answers;
import io.colstore.it.harness.Figure;
import io.colstore.it.harness.LocalSpark;
import io.colstore.it.harness.PerformanceTarget;
import io.colstore.it.harness.Report;
import io.colstore.it.harness.TextTable;
import io.colstore.it.suite.ColstoreTables;
import io.colstore.it.suite.Comet;
import io.colstore.it.suite.DuckDb;
import io.colstore.it.suite.SparkEngines;
import io.colstore.it.suite.Timing;
import io.colstore.it.suite.TpchData;
import io.colstore.it.suite.TpchQueries;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.execution.SparkPlan;
import scala.jdk.javaapi.CollectionConverters;

/**
 * The 22 TPC-H queries with the extension on. Each part times one engine; a peer's part also checks
 * its answers against colstore's, and adds the rows of the targets that name it.
 */
final class TpchBench {
  static final List<BenchmarkPart> PARTS = new TpchBench().parts();

  private static final String COLSTORE = "colstore";
  private static final String FROM_STATISTICS =
      "SELECT count(*), min(l_orderkey), max(l_orderkey) FROM lineitem WHERE l_orderkey > 1000";

  private final Map<String, NavigableMap<Integer, Timing>> timings = new LinkedHashMap<>();
  private final Map<Integer, String> leftToSpark = new HashMap<>();
  private long statisticsJobs;
  private List<Row> statisticsAnswer = List.of();

  private List<BenchmarkPart> parts() {
    return List.of(
        new BenchmarkPart(COLSTORE, this::colstore),
        new BenchmarkPart("parquet", this::parquet),
        new BenchmarkPart("cache", this::cache),
        new BenchmarkPart("comet", this::comet),
        new BenchmarkPart("duckdb", this::duckDb));
  }

  private void colstore(TpchData data, Report report) {
    if (timings.containsKey(COLSTORE)) {
      return;
    }
    Map<String, Object> settings = new HashMap<>(LocalSpark.EXTENSION);
    settings.put("spark.colstore.memory.limit", "4g");
    try (LocalSpark local = LocalSpark.start(settings)) {
      SparkSession spark = local.session();
      ColstoreTables.views(spark, data);
      for (int number : TpchQueries.chosen()) {
        SparkPlan plan = spark.sql(TpchQueries.text(number)).queryExecution().sparkPlan();
        leftToSpark.put(number, sparkNodes(plan).distinct().collect(Collectors.joining(" ")));
        if (Boolean.getBoolean("colstore.explain")) {
          System.out.println("Query " + number + "\n" + plan);
        }
      }
      timings.put(COLSTORE, SparkEngines.time(spark));
      statisticsJobs =
          jobs(spark, () -> statisticsAnswer = spark.sql(FROM_STATISTICS).collectAsList());
    }
    report.addDetail(this::table);
  }

  private static Stream<String> sparkNodes(SparkPlan plan) {
    return Stream.concat(
        Stream.of(plan.nodeName()).filter(name -> !name.equals("ColstoreScan")),
        CollectionConverters.asJava(plan.children()).stream().flatMap(TpchBench::sparkNodes));
  }

  private static long jobs(SparkSession spark, Runnable query) {
    long before = spark.sparkContext().dagScheduler().numTotalJobs();
    query.run();
    return spark.sparkContext().dagScheduler().numTotalJobs() - before;
  }

  private void parquet(TpchData data, Report report) {
    colstore(data, report);
    String name = "Parquet";
    try (LocalSpark local = LocalSpark.start(Map.of())) {
      SparkSession spark = local.session();
      SparkEngines.parquet(spark, data);
      compare(name, SparkEngines.time(spark));
      long jobs =
          jobs(
              spark,
              () ->
                  Answers.requireSame(
                      FROM_STATISTICS,
                      statisticsAnswer,
                      spark.sql(FROM_STATISTICS).collectAsList()));
      report.add(
          "Jobs for count, min and max by sort key",
          List.of(Figure.count(COLSTORE, statisticsJobs), Figure.count(name, jobs)),
          new PerformanceTarget.AtMost(0));
    }
    addOverall(report, name, new PerformanceTarget.AsFast(5));
    if (TpchQueries.chosen().contains(1)) {
      report.add(
          "Query 1", List.of(one(COLSTORE, 1), one(name, 1)), new PerformanceTarget.AsFast(20));
    }
  }

  private void cache(TpchData data, Report report) {
    colstore(data, report);
    try (LocalSpark local = LocalSpark.start(Map.of())) {
      SparkEngines.cached(local.session(), data);
      compare("cache()", SparkEngines.time(local.session()));
    }
  }

  private void comet(TpchData data, Report report) throws Exception {
    colstore(data, report);
    String name = "Comet";
    compare(name, Comet.time(data));
    addOverall(report, name, new PerformanceTarget.AsFast(2.5));
    int closest =
        Collections.min(
            TpchQueries.chosen(),
            Comparator.comparingDouble(number -> one(name, number).over(one(COLSTORE, number))));
    report.add(
        "Each query (the closest is " + closest + ")",
        List.of(one(COLSTORE, closest), one(name, closest)),
        new PerformanceTarget.AsFast(1));
  }

  private void duckDb(TpchData data, Report report) throws Exception {
    colstore(data, report);
    String name = "DuckDB";
    compare(name, DuckDb.time(data));
    // Below this scale, Spark's fixed costs are most of the time, and there is no target.
    if (data.scale() >= 10) {
      report.add(
          "Total, " + (Runtime.getRuntime().maxMemory() >> 20) + " MB heap, 4 GB budget",
          List.of(total(COLSTORE), total(name)),
          new PerformanceTarget.AtMost(4));
    }
  }

  private void compare(String peer, NavigableMap<Integer, Timing> theirs) {
    timings.put(peer, theirs);
    of(COLSTORE)
        .forEach(
            (number, own) ->
                Answers.requireSame(
                    "query " + number + ", colstore and " + peer,
                    own.rowsLike(own),
                    requireNonNull(theirs.get(number)).rowsLike(own)));
    System.out.println("All " + theirs.size() + " answers equal those of " + peer + ".");
  }

  private void addOverall(Report report, String peer, PerformanceTarget target) {
    report.add("Total", List.of(total(COLSTORE), total(peer)), target);
    report.add("Geometric mean", List.of(mean(COLSTORE), mean(peer)), target);
  }

  private String table() {
    List<List<String>> rows = new ArrayList<>();
    for (int number : TpchQueries.chosen()) {
      rows.add(
          row("" + number, engine -> one(engine, number), leftToSpark.getOrDefault(number, "")));
    }
    rows.add(row("Total", this::total, ""));
    rows.add(row("Geometric mean", this::mean, ""));
    List<String> header = new ArrayList<>(timings.keySet());
    header.addFirst("Query");
    header.add("Left to Spark");
    return TextTable.render(header, rows);
  }

  private List<String> row(String label, Function<String, Figure> figure, String note) {
    List<String> cells = new ArrayList<>(List.of(label));
    timings.keySet().forEach(engine -> cells.add(figure.apply(engine).text()));
    cells.add(note);
    return cells;
  }

  private Figure one(String engine, int number) {
    return Figure.time(engine, requireNonNull(of(engine).get(number)).nanos());
  }

  private Figure total(String engine) {
    return Figure.time(engine, of(engine).values().stream().mapToDouble(Timing::nanos).sum());
  }

  private Figure mean(String engine) {
    double logs = of(engine).values().stream().mapToDouble(one -> Math.log(one.nanos())).sum();
    return Figure.time(engine, Math.exp(logs / of(engine).size()));
  }

  private NavigableMap<Integer, Timing> of(String engine) {
    return requireNonNull(timings.get(engine));
  }
}
