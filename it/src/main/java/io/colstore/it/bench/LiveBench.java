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
import io.colstore.store.ColstoreTable;
import io.colstore.store.maintenance.merge.MergeGoal;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.SparkSession;

/**
 * The AdTech workload of the MemSQL column store paper: overlap queries on a table that is sorted
 * by category, while rows arrive, expire and are reloaded. Scale 1 is 50 million rows.
 */
final class LiveBench {
  static final List<BenchmarkPart> PARTS = List.of(new BenchmarkPart("adtech", LiveBench::run));

  private static final Duration PHASE = Duration.ofSeconds(20);

  private LiveBench() {}

  private static void run(TpchData data, Report report) {
    long rows = (long) (50_000_000 * data.scale());
    try (LocalSpark spark = Orders.startSpark()) {
      SparkSession session = spark.session();
      String own = spark.path("colstore");
      String peer = spark.path("delta");
      Progress.run(
          "Loading colstore",
          () -> {
            LiveLoad.observations(session, 0, rows)
                .write()
                .format("colstore")
                .option("sortKey", "category_id")
                .save(own);
            LongRows.internal(own).merge(MergeGoal.FULL);
          });
      // Delta gets the same order and as many files, so that it can skip as well.
      Progress.run(
          "Loading Delta",
          () ->
              session
                  .read()
                  .format("colstore")
                  .load(own)
                  .write()
                  .format("delta")
                  .option("maxRecordsPerFile", 1 << 20)
                  .option("delta.enableDeletionVectors", true)
                  .save(peer));
      TimedWork colstore = overlap(session, "colstore", "colstore.`" + own + "`");
      TimedWork delta = overlap(session, "Delta", "delta.`" + peer + "`");
      Progress.run(
          "Warming up and comparing",
          () ->
              new InterleavedTimer("Overlap", List.of(colstore, delta))
                  .warm(PHASE.dividedBy(2))
                  .medians(20));

      LiveLoad load = LiveLoad.throughApi(ColstoreTable.open(Path.of(own)), rows);
      Progress.run("Warming up under load", () -> load.during(() -> median(colstore, "")));
      Figure busy =
          Progress.get(
              "colstore under load", () -> load.during(() -> median(colstore, "colstore")));
      Progress.run(
          "Checking the table",
          () ->
              Answers.requireSameTable(
                  "The table and what was written",
                  session.read().format("colstore").load(own),
                  LiveLoad.observations(session, load.oldest, load.next)));
      LongRows.internal(own).awaitMerges();
      Figure rest = Progress.get("colstore at rest", () -> median(colstore, "its time at rest"));
      report.add(
          "Overlap query at " + load.rate, List.of(busy, rest), new PerformanceTarget.AtMost(1.5));

      LiveLoad peerLoad = LiveLoad.intoDelta(session, peer, rows);
      Figure peerBusy =
          Progress.get("Delta under load", () -> peerLoad.during(() -> median(delta, "Delta")));
      report.add(
          "Beside Delta at " + peerLoad.rate,
          List.of(busy, peerBusy),
          new PerformanceTarget.AsFast(10));
      LongRows.internal(own).whileIdle(() -> {});
    }
  }

  /** A family of twenty queries: users seen in one category and never in another. */
  private static TimedWork overlap(SparkSession spark, String name, String table) {
    return new TimedWork(
        name,
        round -> {
          long in = LongRows.scatter(Math.floorMod(round, 20), LiveLoad.CATEGORIES);
          long out = LongRows.scatter(Math.floorMod(round, 20) + 20, LiveLoad.CATEGORIES);
          return spark
              .sql(
                  """
          SELECT count(*) FROM (
            SELECT user_id, max(category_id = %1$d) AND min(category_id != %2$d) AS relevant FROM %3$s
            WHERE category_id = %1$d OR category_id = %2$d GROUP BY user_id HAVING relevant)
          """
                      .formatted(in, out, table))
              .collectAsList();
        });
  }

  private static Figure median(TimedWork queries, String name) {
    List<Double> nanos = new ArrayList<>();
    for (long end = System.nanoTime() + PHASE.toNanos(); System.nanoTime() < end; ) {
      long start = System.nanoTime();
      var _ = queries.work().apply(nanos.size());
      nanos.add((double) (System.nanoTime() - start));
    }
    return Figure.time(name, nanos.stream().sorted().toList().get(nanos.size() / 2));
  }
}
