package io.colstore.it.suite;

import io.colstore.it.harness.Progress;
import java.util.NavigableMap;
import org.apache.spark.sql.SparkSession;

/** Spark's own views of the TPC-H tables. Comet's JVM loads this class, and has no colstore. */
public final class SparkEngines {
  private SparkEngines() {}

  public static void parquet(SparkSession spark, TpchData data) {
    for (String table : TpchData.PRIMARY_KEYS.keySet()) {
      spark.read().parquet(data.parquet(spark, table)).createOrReplaceTempView(table);
    }
  }

  public static void cached(SparkSession spark, TpchData data) {
    parquet(spark, data);
    Progress.run(
        "Filling cache()",
        () -> TpchData.PRIMARY_KEYS.keySet().forEach(table -> spark.table(table).cache().count()));
  }

  public static NavigableMap<Integer, Timing> time(SparkSession spark) {
    return Progress.get("Timing", () -> Timing.ofAll(text -> spark.sql(text).collectAsList()));
  }
}
