package io.colstore.it.bench;

import io.colstore.it.cluster.Standalone;
import io.colstore.it.harness.Answers;
import io.colstore.it.harness.Figure;
import io.colstore.it.harness.LocalSpark;
import io.colstore.it.harness.PerformanceTarget;
import io.colstore.it.harness.Report;
import io.colstore.it.harness.TaskLog;
import io.colstore.it.suite.ColstoreTables;
import io.colstore.it.suite.GeneratedSuite;
import io.colstore.it.suite.Suite;
import io.colstore.it.suite.TpchData;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.apache.spark.scheduler.TaskInfo;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * A long query starts on one executor. When a fifth of its time there has passed, dynamic
 * allocation asks for a second one, whose JVM has yet to start.
 */
final class LateExecutorBench {
  private static final String QUERY =
      "SELECT x.id1, max(w), max(sha2(repeat(string(id7), 200), 512)) FROM x LEFT JOIN medium USING (id6) GROUP BY 1 ORDER BY 1";

  private LateExecutorBench() {}

  static void run(TpchData data, Report report) throws Exception {
    Suite suite = new GeneratedSuite("frames", data);
    try (LocalSpark loader = LocalSpark.start(Map.of())) {
      ColstoreTables.views(loader.session(), suite);
    }
    try (Standalone cluster = new Standalone(LocalSpark.newScratch())) {
      Run alone = run(cluster, suite, Map.of("spark.cores.max", 1));
      Run joined =
          run(
              cluster,
              suite,
              Map.of(
                  "spark.scheduler.minRegisteredResourcesRatio", 0,
                  "spark.executor.cores", 1,
                  "spark.dynamicAllocation.enabled", true,
                  "spark.dynamicAllocation.minExecutors", 1,
                  "spark.dynamicAllocation.schedulerBacklogTimeout",
                      Math.ceilDiv(alone.millis, 5000) + "s"));
      Answers.requireSame("with a late executor", alone.answer, joined.answer);
      String first =
          joined
              .tasks()
              .min(Comparator.comparingLong(TaskInfo::launchTime))
              .orElseThrow()
              .executorId();
      Predicate<TaskInfo> isLate = task -> !task.executorId().equals(first);
      long came =
          joined
              .tasks()
              .filter(isLate)
              .mapToLong(task -> task.launchTime() - joined.start)
              .min()
              .orElse(joined.millis);
      report.addDetail(
          () ->
              "On one executor the query takes %d ms. With a second from %d ms on, it takes %d ms."
                  .formatted(alone.millis, came, joined.millis));
      report.add(
          "Rows left to the first executor",
          List.of(
              Figure.count("colstore", joined.log.rowsScanned(isLate.negate())),
              Figure.count("all rows", joined.log.rowsScanned(_ -> true))),
          new PerformanceTarget.AtMost(0.7));
    }
  }

  private record Run(List<Row> answer, TaskLog log, long start, long millis) {
    Stream<TaskInfo> tasks() {
      return log.tasks().stream().map(SparkListenerTaskEnd::taskInfo);
    }
  }

  private static Run run(Standalone cluster, Suite suite, Map<String, Object> given) {
    Map<String, Object> settings = new HashMap<>(given);
    settings.putAll(LocalSpark.EXTENSION);
    try (LocalSpark driver = WorkersBench.driver(cluster, settings)) {
      SparkSession spark = driver.session();
      ColstoreTables.views(spark, suite);
      // One task waits for the first executor, and leaves none pending.
      spark.range(0, 1, 1, 1).collectAsList();
      List<Row> answer = new ArrayList<>();
      long start = System.currentTimeMillis();
      TaskLog log = TaskLog.of(spark, () -> answer.addAll(spark.sql(QUERY).collectAsList()));
      return new Run(answer, log, start, System.currentTimeMillis() - start);
    }
  }
}
