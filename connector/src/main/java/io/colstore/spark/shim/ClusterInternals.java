package io.colstore.spark.shim;

import java.nio.file.Path;
import java.util.List;
import java.util.Properties;
import java.util.function.Supplier;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.SparkEnv;
import org.apache.spark.TaskContext;
import org.apache.spark.scheduler.ExecutorCacheTaskLocation;
import org.apache.spark.storage.BlockManagerId;
import scala.jdk.javaapi.CollectionConverters;

/** What Spark keeps to itself of an application's executors, jobs and tasks. */
public final class ClusterInternals {
  private ClusterInternals() {}

  /** The application's settings, without the cost of a copy. The caller must not change them. */
  public static SparkConf conf(SparkContext context) {
    return context.conf();
  }

  /** The executors that are running, without the driver. */
  public static List<BlockManagerId> executors(SparkContext context) {
    return CollectionConverters.asJava(context.env().blockManager().master().getMemoryStatus())
        .keySet()
        .stream()
        .filter(id -> !id.isDriver())
        .toList();
  }

  /** How many executors the scheduler knows of, which takes no request to find out. */
  public static int executorCount(SparkContext context) {
    return context.getExecutorIds().size();
  }

  public static long executorHeapBytes(SparkContext context) {
    return (long) context.executorMemory() << 20;
  }

  /** An executor as the preferred location of a task. */
  public static String location(BlockManagerId executor) {
    return new ExecutorCacheTaskLocation(executor.host(), executor.executorId()).toString();
  }

  /** The machine that this runs on, as the driver knows it. */
  public static String thisHost() {
    return SparkEnv.get().blockManager().blockManagerId().host();
  }

  /** The path of a new file in one of this JVM's local directories. */
  public static Path newLocalFile() {
    return SparkEnv.get().blockManager().diskBlockManager().createTempLocalBlock()._2().toPath();
  }

  /** Whether what goes there must be encrypted. */
  public static boolean encryptsLocalFiles() {
    return SparkEnv.get().serializerManager().encryptionEnabled();
  }

  /** Runs work that sets this thread's job properties, and then puts the earlier ones back. */
  public static <T> T keepingJobProperties(SparkContext context, Supplier<T> work) {
    Properties before = (Properties) context.getLocalProperties().clone();
    try {
      return work.get();
    } finally {
      context.setLocalProperties(before);
    }
  }

  /** Throws if Spark has killed the task. */
  public static void checkNotKilled(TaskContext task) {
    task.killTaskIfInterrupted();
  }
}
