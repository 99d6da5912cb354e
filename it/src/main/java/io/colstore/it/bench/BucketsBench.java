package io.colstore.it.bench;

import static io.colstore.it.bench.SuiteTimings.COLSTORE;
import static io.colstore.it.bench.SuiteTimings.PARQUET;

import io.colstore.it.harness.Answers;
import io.colstore.it.harness.Figure;
import io.colstore.it.harness.InterleavedTimer;
import io.colstore.it.harness.LocalSpark;
import io.colstore.it.harness.PerformanceTarget;
import io.colstore.it.harness.Progress;
import io.colstore.it.harness.Report;
import io.colstore.it.harness.TimedWork;
import io.colstore.it.suite.SparkEngines;
import io.colstore.it.suite.TpchData;
import java.util.List;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.LongAdder;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** A join of two tables in the same buckets, which is too large for the budget. */
final class BucketsBench {

  private BucketsBench() {}

  static void run(TpchData data, Report report) throws TimeoutException {
    try (LocalSpark local = LocalSpark.start(LocalSpark.EXTENSION)) {
      SparkSession spark = local.session();
      SparkEngines.parquet(spark, data);
      String create =
          "CREATE TABLE colstore.default.%1$s PARTITIONED BY (bucket(8, %2$s_orderkey))"
              + " TBLPROPERTIES ('deltaRows' = 0, 'autoMerge' = false) AS SELECT * FROM %1$s";
      Progress.run(
          "Loading into buckets",
          () -> {
            spark.sql(create.formatted("orders", "o"));
            spark.sql(create.formatted("lineitem", "l"));
          });
      // A bucket of orders alone takes more than this, at any scale.
      spark.conf().set("spark.colstore.memory.limit", (long) (4_000_000 * data.scale()));
      spark.conf().set("spark.sql.autoBroadcastJoinThreshold", -1);
      String join =
          "SELECT l_quantity, l_shipdate, o_totalprice, o_comment"
              + " FROM %1$slineitem JOIN %1$sorders ON l_orderkey = o_orderkey";
      Dataset<Row> own = spark.sql(join.formatted("colstore.default."));
      Dataset<Row> peer = spark.sql(join.formatted(""));
      Answers.requireSameTable("the join", own, peer);
      InterleavedTimer timer =
          new InterleavedTimer(
              "Join", List.of(TimedWork.noop(COLSTORE, own), TimedWork.noop(PARQUET, peer)));
      List<Figure> times = Progress.get("Joining", () -> timer.medians(3));
      report.addDetail(
          () ->
              "The join takes %s, and %s over Parquet."
                  .formatted(times.getFirst().text(), times.getLast().text()));
      report.add(
          "Rows shuffled by a join past the budget",
          List.of(
              shuffled(spark, timer.candidates().getFirst()),
              shuffled(spark, timer.candidates().getLast())),
          new PerformanceTarget.AtMost(0));
    }
  }

  private static Figure shuffled(SparkSession spark, TimedWork join) throws TimeoutException {
    LongAdder rows = new LongAdder();
    spark.sparkContext().listenerBus().waitUntilEmpty();
    spark
        .sparkContext()
        .addSparkListener(
            new SparkListener() {
              @Override
              public void onTaskEnd(SparkListenerTaskEnd task) {
                rows.add(task.taskMetrics().shuffleWriteMetrics().recordsWritten());
              }
            });
    var _ = join.work().apply(0);
    spark.sparkContext().listenerBus().waitUntilEmpty();
    return Figure.count(join.name(), rows.sum());
  }
}
