package io.colstore.it.suite;

import io.colstore.it.harness.LocalSpark;
import io.colstore.it.harness.TaskLog;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Each TPC-H query once, in a new JVM, as a submitted job runs it. */
public final class FirstRun {
  /** A system property of this name overrides the usual setting. */
  public static final String PARTITIONS = "spark.sql.shuffle.partitions";

  private FirstRun() {}

  /** The tables must exist. The flags are for the JVM. */
  public static Map<String, Timing> time(TpchData data, boolean inColstore, String... flags)
      throws IOException, InterruptedException, ClassNotFoundException {
    List<String> all = new ArrayList<>(List.of(flags));
    all.addAll(List.of("-cp", System.getProperty("java.class.path")));
    return OtherJvm.time(all, FirstRun.class, data, "" + inColstore);
  }

  public static void main(String[] args) throws IOException {
    boolean inColstore = Boolean.parseBoolean(args[args.length - 1]);
    OtherJvm.serve(
        args,
        inColstore ? LocalSpark.EXTENSION : Map.of(),
        (spark, data) -> {
          spark
              .conf()
              .set(PARTITIONS, System.getProperty(PARTITIONS, spark.conf().get(PARTITIONS)));
          if (inColstore) {
            ColstoreTables.views(spark, data);
          } else {
            SparkEngines.parquet(spark, data);
          }
          Map<String, Timing> timings = new LinkedHashMap<>();
          TaskLog log =
              TaskLog.of(
                  spark,
                  () ->
                      timings.putAll(
                          Timing.once(data, (_, text) -> spark.sql(text).collectAsList())));
          // In one JVM, only Spark's own operators shuffle.
          if (inColstore && log.hasShuffled()) {
            throw new IllegalStateException("A query did not run whole in the store.");
          }
          return timings;
        });
  }
}
