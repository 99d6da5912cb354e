package io.colstore.it.bench;

import io.colstore.it.harness.Answers;
import io.colstore.it.harness.Figure;
import io.colstore.it.harness.LocalSpark;
import io.colstore.it.harness.PerformanceTarget;
import io.colstore.it.harness.Report;
import io.colstore.it.suite.TpchData;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.streaming.StreamingQuery;
import org.apache.spark.sql.streaming.StreamingQueryProgress;

/** Micro-batches into a new table, as fast as they go. */
final class StreamBench {
  private static final int ROWS = 1000;
  private static final int WARM_UP_BATCHES = 10;
  private static final int MAX_SEGMENTS = 19;

  private StreamBench() {}

  static void run(TpchData data, Report report) throws Exception {
    int batches = (int) (500 * data.scale());
    try (LocalSpark local = Orders.startSpark()) {
      for (String format : List.of("colstore", "delta")) {
        stream(local, format, "warm-up", Math.min(batches, WARM_UP_BATCHES));
      }
      Figure own = Figure.time("colstore", stream(local, "colstore", "timed", batches));
      String table = "colstore.`" + local.path("colstore-timed") + "`";
      long segments = local.session().table(table + ".segments").count();
      Figure delta = Figure.time("Delta", stream(local, "delta", "timed", batches));

      Dataset<Row> expected = events(local.session().range((long) batches * ROWS).toDF("value"));
      for (String format : List.of("colstore", "delta")) {
        Dataset<Row> stored =
            local.session().read().format(format).load(local.path(format + "-timed"));
        Answers.requireSameTable(format, expected, stored);
      }
      report.add(
          batches + " micro-batches of " + ROWS + " rows",
          List.of(own, delta),
          new PerformanceTarget.AsFast(4));
      report.add(
          "Segments after them",
          List.of(Figure.count("colstore", segments), Figure.count("the limit", MAX_SEGMENTS)),
          new PerformanceTarget.AtMost(1));
    }
  }

  private static Dataset<Row> events(Dataset<Row> values) {
    return values.selectExpr(
        "value AS id",
        "timestamp_seconds(1700000000 + value) AS ts",
        "pmod(value * 7919, 10000) AS user_id",
        "concat('page ', pmod(value, 313)) AS page");
  }

  /** The nanoseconds until so many batches have ended. The source goes on, with rows left out. */
  private static double stream(LocalSpark local, String format, String name, int batches)
      throws Exception {
    Dataset<Row> values =
        local
            .session()
            .readStream()
            .format("rate-micro-batch")
            .option("rowsPerBatch", ROWS)
            .option("numPartitions", 1)
            .load()
            .where("value < " + (long) batches * ROWS);
    String path = local.path(format + "-" + name);
    long start = System.nanoTime();
    StreamingQuery query =
        events(values)
            .writeStream()
            .format(format)
            .option("checkpointLocation", path + "-checkpoint")
            .start(path);
    try {
      StreamingQueryProgress last;
      do {
        query.awaitTermination(10);
        last = query.lastProgress();
      } while (last == null || last.batchId() < batches - 1);
      double nanos = (double) (System.nanoTime() - start);
      System.out.printf(
          "%s, %s: %s; the last batch in ms: %s%n",
          format, name, Figure.time(format, nanos).text(), last.durationMs());
      return nanos;
    } finally {
      query.stop();
    }
  }
}
