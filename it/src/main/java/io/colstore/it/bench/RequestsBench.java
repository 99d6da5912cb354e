package io.colstore.it.bench;

import io.colstore.it.cluster.RecordingProxy;
import io.colstore.it.cluster.S3Server;
import io.colstore.it.harness.Figure;
import io.colstore.it.harness.LocalSpark;
import io.colstore.it.harness.PerformanceTarget;
import io.colstore.it.harness.Report;
import io.colstore.it.suite.TpchData;
import io.colstore.spark.session.StorageLocations;
import io.colstore.store.format.log.CommitLog;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.table.Table;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import org.apache.spark.sql.SparkSession;

/**
 * Counts at a proxy the requests that S3 gets, for a table that this process has used before. A
 * commit is counted from the call with a change that is ready until its return.
 */
final class RequestsBench {
  private static final String WAREHOUSE = S3Server.BUCKET + "/warehouse";
  private static final String PATH = WAREHOUSE + "/default/t";

  /** Longer than anything that a commit leaves for later takes to start. */
  private static final Duration QUIET = Duration.ofSeconds(7);

  private final RecordingProxy proxy;
  private final SparkSession spark;
  private final Table table;
  private Snapshot latest;

  private RequestsBench(RecordingProxy proxy, SparkSession spark) {
    this.proxy = proxy;
    this.spark = spark;
    spark.conf().set("spark.sql.catalog.lake", "io.colstore.spark.ColstoreCatalog");
    spark.conf().set("spark.sql.catalog.lake.warehouse", WAREHOUSE);
    spark.sql("CREATE TABLE lake.default.t USING colstore AS SELECT 1L AS id");
    spark.sql("INSERT INTO lake.default.t VALUES (2)");
    query("lake.default.t");
    table = Table.at(StorageLocations.of(PATH));
    latest = table.latest();
  }

  static void run(TpchData unused, Report report) throws Exception {
    Path scratch = LocalSpark.newScratch();
    try (S3Server server = new S3Server(scratch);
        RecordingProxy proxy = new RecordingProxy(server.port());
        LocalSpark local = LocalSpark.start(LocalSpark.EXTENSION)) {
      SparkSession spark = local.session();
      S3Server.connect(spark, proxy.port());
      spark.conf().set("spark.colstore.cache.dir", scratch.toString());
      new RequestsBench(proxy, spark).measure(report);
    }
  }

  private void measure(Report report) throws InterruptedException {
    Thread.sleep(QUIET);
    add(report, "Requests to find an unchanged version", count(table::latest), 2);
    int byName = count(() -> query("lake.default.t"));
    int byPath = count(() -> query("colstore.`" + PATH + "`"));
    add(report, "Requests until a commit is acknowledged", count(this::commit), 4);
    int alone = settled();
    int insert = count(() -> spark.sql("INSERT INTO lake.default.t VALUES (3)"));
    int insertInAll = settled();
    latest = table.latest();
    count(
        () -> {
          for (int i = 0; i < CommitLog.CHECKPOINT_INTERVAL; i++) {
            commit();
          }
        });
    double each = (double) settled() / CommitLog.CHECKPOINT_INTERVAL;
    report.addDetail(
        () ->
            String.format(
                Locale.ROOT,
                """
        Requests to S3, and with those that follow in the background:
          a commit alone: %d with those
          each of 64 commits in a row, with their checkpoint: %.2f with those
          a whole INSERT of one row: %d, and %d with those
          a whole query: %d by the table's name, %d by its path""",
                alone,
                each,
                insert,
                insertInAll,
                byName,
                byPath));
  }

  private static void add(Report report, String measure, int requests, int most) {
    report.add(
        measure,
        List.of(Figure.count("colstore", requests), Figure.count("the limit", most)),
        new PerformanceTarget.AtMost(1));
  }

  private void query(String name) {
    spark.sql("SELECT sum(id) FROM " + name).collectAsList();
  }

  private void commit() {
    latest = table.begin(latest, "BENCH").once("bench", latest.version()).commit();
  }

  private int count(Runnable work) {
    proxy.clear();
    work.run();
    return proxy.requests().size();
  }

  /** The last count, with the requests that have followed in the background. */
  private int settled() throws InterruptedException {
    Thread.sleep(QUIET);
    return proxy.requests().size();
  }
}
