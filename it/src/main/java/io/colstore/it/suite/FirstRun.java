package io.colstore.it.suite;

import io.colstore.it.harness.LocalSpark;
import java.io.IOException;
import java.util.Map;

/** Each TPC-H query once, in a new JVM, as a submitted job runs it. */
public final class FirstRun {
  private FirstRun() {}

  /** The tables must exist. */
  public static Map<String, Timing> time(TpchData data, boolean inColstore)
      throws IOException, InterruptedException, ClassNotFoundException {
    return OtherJvm.time(
        System.getProperty("java.class.path"), FirstRun.class, data, "" + inColstore);
  }

  public static void main(String[] args) throws IOException {
    boolean inColstore = Boolean.parseBoolean(args[args.length - 1]);
    OtherJvm.serve(
        args,
        inColstore ? LocalSpark.EXTENSION : Map.of(),
        (spark, data) -> {
          if (inColstore) {
            ColstoreTables.views(spark, data);
          } else {
            SparkEngines.parquet(spark, data);
          }
          return Timing.once(data, (_, text) -> spark.sql(text).collectAsList());
        });
  }
}
