package io.colstore.it.bench;

import io.colstore.it.harness.Figure;
import io.colstore.it.harness.InterleavedTimer;
import io.colstore.it.harness.LocalSpark;
import io.colstore.it.harness.PerformanceTarget;
import io.colstore.it.harness.Progress;
import io.colstore.it.harness.Report;
import io.colstore.it.harness.TimedWork;
import io.colstore.it.suite.TpchData;
import java.io.IOException;
import java.net.URL;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.commons.io.IOUtils;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * Queries unlike TPC-H's on a web log: no sort key, scattered keys, strings, skew, NULLs, many
 * groups, and operators that stay with Spark. None may be slower than over Parquet.
 */
final class EventsBench {
  static final List<BenchmarkPart> PARTS = List.of(new BenchmarkPart("queries", EventsBench::run));

  private EventsBench() {}

  private static void run(TpchData data, Report report) throws IOException {
    try (LocalSpark spark = LocalSpark.start(LocalSpark.EXTENSION)) {
      SparkSession own = spark.session().newSession();
      SparkSession peer = spark.session().newSession();
      statements("tables.sql")
          .forEach(
              (table, query) ->
                  Progress.run(
                      "Loading " + table,
                      () -> {
                        String path = spark.path(table);
                        peer.sql(
                                query,
                                Map.<String, Object>of("events", (long) (4_000_000 * data.scale())))
                            .write()
                            .parquet(path);
                        Dataset<Row> parquet = peer.read().parquet(path);
                        parquet.createOrReplaceTempView(table);
                        parquet.write().format("colstore").save(path + ".colstore");
                        LongRows.internal(path + ".colstore").awaitMerges();
                        own.read()
                            .format("colstore")
                            .load(path + ".colstore")
                            .createOrReplaceTempView(table);
                      }));
      statements("queries.sql")
          .forEach(
              (name, query) -> {
                InterleavedTimer timer =
                    new InterleavedTimer(
                        name,
                        List.of(
                            new TimedWork("colstore", _ -> own.sql(query).collectAsList()),
                            new TimedWork("Parquet", _ -> peer.sql(query).collectAsList())));
                List<Figure> times =
                    Progress.get(name, () -> timer.warm(Duration.ofMillis(700)).medians(3));
                report.add(name, times, new PerformanceTarget.AsFast(1));
              });
    }
  }

  /** The statements of a file, each after a comment that names it. */
  private static Map<String, String> statements(String file) throws IOException {
    URL text = Objects.requireNonNull(EventsBench.class.getResource("/events/" + file));
    Map<String, String> statements = new LinkedHashMap<>();
    for (String statement : IOUtils.toString(text, StandardCharsets.UTF_8).split("\n\n", -1)) {
      statements.put(statement.substring("-- ".length(), statement.indexOf('\n')), statement);
    }
    return statements;
  }
}
