package io.colstore.it.bench;

import io.colstore.it.harness.Figure;
import io.colstore.it.harness.LocalSpark;
import io.colstore.it.harness.PerformanceTarget;
import io.colstore.it.harness.Progress;
import io.colstore.it.harness.Report;
import io.colstore.it.suite.TpchData;
import io.colstore.spark.read.scan.StoreQueries;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.SparkEnv;
import org.apache.spark.rdd.RDD;
import scala.reflect.ClassTag;

/**
 * The bytes that Spark sends to the largest task of a join that reads every segment: its RDD and
 * its partition. The tasks are not run, since the segments have no files.
 */
final class TaskSizeBench {
  private TaskSizeBench() {}

  static void run(TpchData data, Report report) {
    int many = (int) (100_000 * data.scale());
    Map<String, Object> settings = new HashMap<>(LocalSpark.EXTENSION);
    settings.put(StoreQueries.AS_CLUSTER, true);
    try (LocalSpark local = LocalSpark.start(settings)) {
      report.add(
          "Bytes sent to a task, " + many + " segments",
          List.of(
              measure(local, "colstore", many),
              measure(local, many / 100 + " segments", many / 100)),
          new PerformanceTarget.AtMost(2));
    }
  }

  private static Figure measure(LocalSpark local, String name, int segments) {
    String path = local.path("table-" + segments);
    Progress.run("Generating metadata", () -> ManySegments.generate(path, segments));
    String query =
        "SELECT a.c1, a.c2 + b.c3 FROM colstore.`%1$s` a JOIN colstore.`%1$s` b ON a.c4 = b.c4 WHERE a.c5 > 1000 AND b.c0 < 1000"
            .formatted(path);
    RDD<?> rows = local.session().sql(query).queryExecution().toRdd();
    long largest = Stream.of(rows.partitions()).mapToLong(TaskSizeBench::bytes).max().orElseThrow();
    return Figure.count(name, bytes(rows) + largest);
  }

  private static long bytes(Object sent) {
    return SparkEnv.get()
        .closureSerializer()
        .newInstance()
        .serialize(sent, ClassTag.AnyRef())
        .remaining();
  }
}
