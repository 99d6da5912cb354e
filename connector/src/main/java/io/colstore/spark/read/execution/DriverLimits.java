package io.colstore.spark.read.execution;

import io.colstore.engine.batch.MemoryReservation;
import io.colstore.spark.shim.ClusterInternals;
import org.apache.spark.SparkContext;
import org.apache.spark.util.RpcUtils;

/** How many bytes may pass through the driver. Work that exceeds them is handed back to Spark. */
public final class DriverLimits {
  /** Any driver can hold this much, whatever it lets tasks send. */
  private static final long LEAST_COLLECTED = 64 << 20;

  private static final long MOST_GATHERED = 1 << 30;

  private DriverLimits() {}

  /**
   * The partial results of a job. Half of Spark's limit is left for their framing and for metrics.
   */
  public static long gathered(SparkContext spark) {
    return Math.min(Math.min(maxResultSize(spark), MemoryReservation.limit()) / 2, MOST_GATHERED);
  }

  /** The rows for a caller that wants them on the driver. */
  static long collected(SparkContext spark) {
    return Math.max(LEAST_COLLECTED, maxResultSize(spark));
  }

  /** The rows that go on to a task, which they do within one message. */
  static long relayed(SparkContext spark) {
    return RpcUtils.maxMessageSizeBytes(ClusterInternals.conf(spark)) / 2;
  }

  private static long maxResultSize(SparkContext spark) {
    long bytes = ClusterInternals.conf(spark).getSizeAsBytes("spark.driver.maxResultSize", "1g");
    return bytes > 0 ? bytes : Long.MAX_VALUE;
  }
}
