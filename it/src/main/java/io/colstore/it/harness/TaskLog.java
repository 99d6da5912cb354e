package io.colstore.it.harness;

import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeoutException;
import java.util.function.Predicate;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.apache.spark.scheduler.TaskInfo;
import org.apache.spark.sql.SparkSession;
import scala.jdk.javaapi.CollectionConverters;

/** The tasks that some work ran. */
public record TaskLog(List<SparkListenerTaskEnd> tasks) {
  public static TaskLog of(SparkSession spark, Runnable work) {
    Queue<SparkListenerTaskEnd> ended = new ConcurrentLinkedQueue<>();
    SparkListener listener =
        new SparkListener() {
          @Override
          public void onTaskEnd(SparkListenerTaskEnd task) {
            ended.add(task);
          }
        };
    awaitEvents(spark);
    spark.sparkContext().addSparkListener(listener);
    try {
      work.run();
      awaitEvents(spark);
    } finally {
      spark.sparkContext().removeSparkListener(listener);
    }
    return new TaskLog(List.copyOf(ended));
  }

  private static void awaitEvents(SparkSession spark) {
    try {
      spark.sparkContext().listenerBus().waitUntilEmpty();
    } catch (TimeoutException e) {
      throw new IllegalStateException(e);
    }
  }

  /** The rows of colstore tables that some of the tasks scanned. */
  public long rowsScanned(Predicate<TaskInfo> chosen) {
    return tasks.stream()
        .map(SparkListenerTaskEnd::taskInfo)
        .filter(chosen)
        .flatMap(task -> CollectionConverters.asJava(task.accumulables()).stream())
        .filter(metric -> metric.name().contains("rowsScanned"))
        .mapToLong(metric -> (Long) metric.update().get())
        .sum();
  }

  public boolean hasShuffled() {
    return tasks.stream().anyMatch(task -> task.taskType().equals("ShuffleMapTask"));
  }
}
