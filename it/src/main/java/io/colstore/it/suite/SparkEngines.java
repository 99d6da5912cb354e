package io.colstore.it.suite;

import io.colstore.it.harness.Progress;
import java.util.Map;
import org.apache.spark.sql.SparkSession;

/** Spark's own views of a suite's tables. Comet's JVM loads this class, and has no colstore. */
public final class SparkEngines {
  private SparkEngines() {}

  public static void parquet(SparkSession spark, Suite data) {
    for (String table : data.sortKeys().keySet()) {
      spark.read().parquet(data.parquet(spark, table)).createOrReplaceTempView(table);
    }
  }

  public static void cached(SparkSession spark, Suite data) {
    parquet(spark, data);
    Progress.run(
        "Filling cache()",
        () -> data.sortKeys().keySet().forEach(table -> spark.table(table).cache().count()));
  }

  public static Map<String, Timing> time(SparkSession spark, Suite data) {
    return Progress.get(
        "Timing", () -> Timing.ofAll(data, (_, text) -> spark.sql(text).collectAsList()));
  }
}
