package io.colstore.it.bench;

import static java.util.Objects.requireNonNull;

import io.colstore.it.harness.Figure;
import io.colstore.it.harness.LocalSpark;
import io.colstore.it.harness.PerformanceTarget;
import io.colstore.it.harness.Report;
import io.colstore.it.harness.TextTable;
import io.colstore.it.suite.ColstoreTables;
import io.colstore.it.suite.DuckDb;
import io.colstore.it.suite.SparkEngines;
import io.colstore.it.suite.Suite;
import io.colstore.it.suite.Timing;
import io.colstore.it.suite.TpchData;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.expressions.SubqueryExpression;
import org.apache.spark.sql.execution.SparkPlan;
import scala.jdk.javaapi.CollectionConverters;

/** The times of colstore, with the extension, and of its peers on one suite. */
final class SuiteTimings {
  static final String COLSTORE = "colstore";
  static final String PARQUET = "Parquet";
  static final String DUCKDB = "DuckDB";

  /** Spark's operators that a query which runs whole in the store does not have. */
  private static final Pattern HEAVY =
      Pattern.compile("Join|Cartesian|Aggregate|Window|Union|Exchange|Sort|Subquery");

  private final Suite suite;
  private final Map<String, Map<String, Timing>> timings = new LinkedHashMap<>();
  private final Map<String, String> leftToSpark = new HashMap<>();

  /** Times colstore, and adds the table of all times to a report. */
  SuiteTimings(Suite suite, Report report) {
    this.suite = suite;
    Map<String, Object> settings = new HashMap<>(LocalSpark.EXTENSION);
    settings.put("spark.colstore.memory.limit", "4g");
    try (LocalSpark local = LocalSpark.start(settings)) {
      SparkSession spark = local.session();
      ColstoreTables.views(spark, suite);
      suite
          .chosen()
          .forEach(
              (name, text) -> {
                SparkPlan plan = spark.sql(text).queryExecution().sparkPlan();
                leftToSpark.put(name, sparkNodes(plan).distinct().collect(Collectors.joining(" ")));
                if (Boolean.getBoolean("colstore.explain")) {
                  System.out.println("Query " + name + "\n" + plan);
                }
              });
      timings.put(COLSTORE, SparkEngines.time(spark, suite));
    }
    report.addDetail(this::table);
  }

  /** The parts of a benchmark that has targets for the total time beside Parquet and DuckDB. */
  static List<BenchmarkPart> parts(
      String prefix, Function<TpchData, Suite> suite, double asFastAsParquet, double timesDuckDb) {
    Map<Suite, SuiteTimings> known = new HashMap<>();
    BiFunction<TpchData, Report, SuiteTimings> own =
        (data, report) ->
            known.computeIfAbsent(suite.apply(data), made -> new SuiteTimings(made, report));
    return List.of(
        new BenchmarkPart(
            prefix + COLSTORE, (data, report) -> own.apply(data, report).printWhole()),
        new BenchmarkPart(
            prefix + "parquet",
            (data, report) -> {
              SuiteTimings times = own.apply(data, report);
              times.addParquet();
              times.reportTotal(report, PARQUET, new PerformanceTarget.AsFast(asFastAsParquet));
              times.reportWorst(report, PARQUET, new PerformanceTarget.AsFast(1));
            }),
        new BenchmarkPart(
            prefix + "duckdb",
            (data, report) -> {
              SuiteTimings times = own.apply(data, report);
              times.add(DUCKDB, DuckDb.time(times.suite));
              times.reportTotal(report, DUCKDB, new PerformanceTarget.AtMost(timesDuckDb));
            }));
  }

  private static Stream<String> sparkNodes(SparkPlan plan) {
    if (plan.nodeName().equals("ColstoreScan")) {
      return Stream.empty();
    }
    boolean hasSubquery = plan.expressions().exists(SubqueryExpression::hasSubquery);
    return Stream.concat(
        hasSubquery ? Stream.of(plan.nodeName(), "Subquery") : Stream.of(plan.nodeName()),
        CollectionConverters.asJava(plan.children()).stream().flatMap(SuiteTimings::sparkNodes));
  }

  private void printWhole() {
    System.out.printf(
        "%s of %s queries leave Spark no join, aggregate, window, union, sort or subquery.%n",
        leftToSpark.values().stream().filter(HEAVY.asPredicate().negate()).count(),
        leftToSpark.size());
  }

  void addParquet() {
    try (LocalSpark local = LocalSpark.start(Map.of())) {
      SparkEngines.parquet(local.session(), suite);
      add(PARQUET, SparkEngines.time(local.session(), suite));
    }
  }

  /** Adds a peer's times, and checks its answers against colstore's. */
  void add(String peer, Map<String, Timing> theirs) {
    timings.put(peer, theirs);
    Timing.requireSame("colstore and " + peer, of(COLSTORE), theirs);
    System.out.println("All " + theirs.size() + " answers equal those of " + peer + ".");
  }

  void reportTotal(Report report, String peer, PerformanceTarget target) {
    report.add("Total", List.of(total(COLSTORE), total(peer)), target);
  }

  void reportMean(Report report, String peer, PerformanceTarget target) {
    report.add("Geometric mean", List.of(mean(COLSTORE), mean(peer)), target);
  }

  /** Reports the query in which colstore does worst beside a peer. */
  void reportWorst(Report report, String peer, PerformanceTarget target) {
    String worst =
        Collections.min(
            of(peer).keySet(),
            Comparator.comparingDouble(name -> one(peer, name).over(one(COLSTORE, name))));
    report.add(
        "Each query (the worst is " + worst + ")",
        List.of(one(COLSTORE, worst), one(peer, worst)),
        target);
  }

  private String table() {
    List<List<String>> rows = new ArrayList<>();
    for (String name : of(COLSTORE).keySet()) {
      rows.add(row(name, engine -> one(engine, name), leftToSpark.getOrDefault(name, "")));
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

  Figure one(String engine, String query) {
    return Figure.time(engine, requireNonNull(of(engine).get(query)).nanos());
  }

  private Figure total(String engine) {
    return Timing.total(engine, of(engine));
  }

  private Figure mean(String engine) {
    double logs = of(engine).values().stream().mapToDouble(one -> Math.log(one.nanos())).sum();
    return Figure.time(engine, Math.exp(logs / of(engine).size()));
  }

  private Map<String, Timing> of(String engine) {
    return requireNonNull(timings.get(engine));
  }
}
