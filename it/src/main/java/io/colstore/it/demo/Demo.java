package io.colstore.it.demo;

import io.colstore.it.harness.Answers;
import io.colstore.it.harness.Figure;
import io.colstore.it.harness.InterleavedTimer;
import io.colstore.it.harness.LocalSpark;
import io.colstore.it.harness.PerformanceTarget;
import io.colstore.it.harness.Progress;
import io.colstore.it.harness.TextTable;
import io.colstore.it.harness.TimedWork;
import io.colstore.it.suite.TpchData;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.execution.ExplainMode;

/** Loads a Parquet file into colstore, and runs the same queries on both. */
public final class Demo {
  private static final double TPCH_SCALE = 0.2;
  private static final int ROWS_SHOWN = 5;
  private static final int COLUMNS_SHOWN = 7;
  private static final Pattern KERNELS = Pattern.compile("kernels=\\w+");

  /** Each format has a session of its own, in which the view {@code t} is its copy of the data. */
  private final SparkSession colstore;

  private final SparkSession parquet;

  private Demo(SparkSession spark) {
    colstore = spark.newSession();
    parquet = spark.newSession();
  }

  public static void main(String[] args) {
    // A file's names and values go into SQL text, where ${...} must stay as it is.
    Map<String, Object> settings = Map.of("spark.sql.variable.substitute", false);
    try (LocalSpark spark = Progress.get("Starting Spark", () -> LocalSpark.start(settings))) {
      Path file =
          Path.of(
              args.length > 0
                  ? args[0]
                  : new TpchData(spark.scratch(), TPCH_SCALE).parquet(spark.session(), "lineitem"));
      new Demo(spark.session()).run(file.toAbsolutePath(), spark.path("table"));
      System.out.print(args.length > 0 ? PysparkLines.forFile(file) : PysparkLines.forRange());
    } catch (Exception e) {
      String cause = ExceptionUtils.getRootCauseMessage(e).lines().findFirst().orElse("");
      String data = args.length > 0 ? args[0] : "TPC-H data";
      System.err.println("colstore: the demo failed on " + data + ": " + cause);
      System.exit(1);
    }
  }

  private void run(Path file, String table) {
    Progress.run("Loading " + file.getFileName() + " into colstore", () -> load(file, table));
    List<String> queries = Progress.get("Choosing queries", () -> DemoQueries.choose(parquet));

    List<List<String>> summary = new ArrayList<>();
    for (String sql : queries) {
      String name = "Query " + (summary.size() + 1);
      System.out.println("\n" + name + ": " + sql + "\n");
      System.out.print(answer(colstore.sql(sql)).indent(2));
      List<TimedWork> both =
          List.of(timed("colstore", colstore, sql), timed("Parquet", parquet, sql));
      InterleavedTimer timer = new InterleavedTimer(sql, both);
      System.out.println();
      List<Figure> times =
          Progress.get("Timing both formats", () -> timer.warm(Duration.ofMillis(700)).medians(5));
      summary.add(row(name, times, new PerformanceTarget.AsFast(1), kernels(sql)));
    }
    List<Figure> sizes =
        List.of(Figure.size("colstore", Path.of(table)), Figure.size("Parquet", file));
    summary.add(row("Size", sizes, new PerformanceTarget.AtMost(1), ""));
    System.out.println(
        "\n" + TextTable.render(List.of("", "colstore", "Parquet", "Ratio", "Scan"), summary));
    System.out.println("Every answer equals Parquet's. Times are warm medians on two cores.\n");
  }

  private void load(Path file, String table) {
    Dataset<Row> source = parquet.read().parquet(PysparkLines.withoutGlobs(file));
    source.createOrReplaceTempView("t");
    source.write().format("colstore").save(table);
    colstore.read().format("colstore").load(table).createOrReplaceTempView("t");
  }

  private static TimedWork timed(String name, SparkSession session, String sql) {
    return new TimedWork(name, _ -> session.sql(sql).collectAsList());
  }

  private static List<String> row(
      String name, List<Figure> figures, PerformanceTarget sense, String scan) {
    Figure own = figures.getFirst();
    Figure peer = figures.getLast();
    return List.of(name, own.text(), peer.text(), sense.ratio(own, peer), scan);
  }

  private String kernels(String sql) {
    String plan =
        colstore.sql(sql).queryExecution().explainString(ExplainMode.fromString("formatted"));
    Matcher kernels = KERNELS.matcher(plan);
    return kernels.find() ? kernels.group() : "none";
  }

  /** The top left corner of an answer. */
  private static String answer(Dataset<Row> query) {
    List<Row> rows = query.collectAsList();
    List<String> header = Arrays.stream(query.columns()).limit(COLUMNS_SHOWN).toList();
    List<List<String>> cells =
        rows.stream()
            .limit(ROWS_SHOWN)
            .map(row -> IntStream.range(0, header.size()).mapToObj(i -> cell(row, i)).toList())
            .toList();
    String table = TextTable.render(header, cells);
    boolean whole = rows.size() <= ROWS_SHOWN && query.columns().length <= COLUMNS_SHOWN;
    return whole
        ? table
        : table + "(rows: " + rows.size() + ", columns: " + query.columns().length + ")";
  }

  private static String cell(Row row, int column) {
    return StringUtils.abbreviate(Answers.spell(row.get(column)).replaceAll("\\p{Cntrl}", " "), 28);
  }
}
