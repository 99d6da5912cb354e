package io.colstore.it.suite;

import io.colstore.it.harness.ChildProcess;
import io.colstore.it.harness.LocalSpark;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** Comet over the Parquet files. It needs another version of Spark, and so a JVM of its own. */
public final class Comet {
  private static final Map<String, Object> SETTINGS =
      Map.of(
          "spark.plugins", "org.apache.spark.CometPlugin",
          "spark.shuffle.manager",
              "org.apache.spark.sql.comet.execution.shuffle.CometShuffleManager",
          "spark.memory.offHeap.enabled", true,
          "spark.memory.offHeap.size", "4g");

  private Comet() {}

  /** The data's Parquet files must exist. */
  public static Map<String, Timing> time(TpchData data)
      throws IOException, InterruptedException, ClassNotFoundException {
    Path root = Path.of(System.getProperty("colstore.root"));
    Path jars = LocalSpark.newScratch().resolve("classpath");
    ChildProcess.run(
        "The download of Comet",
        List.of(
            root.resolve("bin/build").toString(),
            "--quiet",
            "--file=it/src/main/resources/comet.xml",
            "-Dmdep.outputFile=" + jars,
            "dependency:build-classpath"));

    String classPath =
        String.join(
            File.pathSeparator,
            root.resolve("it/target/classes").toString(),
            root.resolve("it/target/queries").toString(),
            Files.readString(jars));
    return OtherJvm.time(List.of("-cp", classPath), Comet.class, data);
  }

  public static void main(String[] args) throws IOException {
    OtherJvm.serve(
        args,
        SETTINGS,
        (spark, data) -> {
          SparkEngines.parquet(spark, data);
          // Comet falls back to Spark's own operators if its library does not load.
          String plan = spark.sql(TpchData.text(1)).queryExecution().executedPlan().toString();
          if (!plan.contains("CometHashAggregate")) {
            throw new IllegalStateException("Comet does not run query 1:\n" + plan);
          }
          return SparkEngines.time(spark, data);
        });
  }
}
