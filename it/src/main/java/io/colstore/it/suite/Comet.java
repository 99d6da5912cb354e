package io.colstore.it.suite;

import io.colstore.it.harness.ChildProcess;
import io.colstore.it.harness.LocalSpark;
import java.io.File;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;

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
  @SuppressWarnings("unchecked") // The other JVM runs main, which writes this type.
  public static NavigableMap<Integer, Timing> time(TpchData data)
      throws IOException, InterruptedException, ClassNotFoundException {
    Path root = Path.of(System.getProperty("colstore.root"));
    Path scratch = LocalSpark.newScratch();
    Path jars = scratch.resolve("classpath");
    Path results = scratch.resolve("timings");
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
    ChildProcess.java(
        "Comet's run",
        List.of(
            "-cp",
            classPath,
            Comet.class.getName(),
            data.directory().toString(),
            "" + data.scale(),
            results.toString()));
    try (ObjectInputStream in = new ObjectInputStream(Files.newInputStream(results))) {
      return (NavigableMap<Integer, Timing>) in.readObject();
    }
  }

  /** Takes the data's directory, its scale, and the file for the timings. */
  public static void main(String[] args) throws IOException {
    try (LocalSpark spark = LocalSpark.start(SETTINGS);
        ObjectOutputStream out = new ObjectOutputStream(Files.newOutputStream(Path.of(args[2])))) {
      SparkEngines.parquet(
          spark.session(), new TpchData(Path.of(args[0]), Double.parseDouble(args[1])));
      // Comet falls back to Spark's own operators if its library does not load.
      String plan =
          spark.session().sql(TpchQueries.text(1)).queryExecution().executedPlan().toString();
      if (!plan.contains("CometHashAggregate")) {
        throw new IllegalStateException("Comet does not run query 1:\n" + plan);
      }
      out.writeObject(SparkEngines.time(spark.session()));
    }
  }
}
