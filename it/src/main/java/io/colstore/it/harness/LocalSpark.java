package io.colstore.it.harness;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.apache.commons.io.FileUtils;
import org.apache.hadoop.util.ShutdownHookManager;
import org.apache.spark.sql.SparkSession;

/**
 * Spark on two cores and the loopback interface, with a scratch directory. Whoever starts it closes
 * it, which deletes the directory.
 */
public record LocalSpark(SparkSession session, Path scratch) implements AutoCloseable {
  public static final Map<String, Object> EXTENSION =
      Map.of("spark.sql.extensions", "io.colstore.spark.ColstoreExtensions");

  /** Below the priority of Spark's own hook, so that no task still writes when the files go. */
  private static final int AFTER_SPARK_STOPS = 0;

  public static LocalSpark start(Map<String, Object> settings) {
    Path scratch = newScratch();
    SparkSession session =
        SparkSession.builder()
            .master("local[2]")
            .appName("colstore")
            .config("spark.driver.host", "127.0.0.1")
            .config("spark.driver.bindAddress", "127.0.0.1")
            .config("spark.ui.enabled", false)
            .config("spark.sql.datetime.java8API.enabled", true)
            .config("spark.sql.shuffle.partitions", 2)
            .config("spark.sql.parquet.compression.codec", "snappy")
            .config("spark.sql.warehouse.dir", scratch.resolve("warehouse").toString())
            .config(settings)
            .getOrCreate();
    return new LocalSpark(session, scratch);
  }

  /** A path in the scratch directory. */
  public String path(String name) {
    return scratch.resolve(name).toString();
  }

  @Override
  public void close() {
    session.stop();
    FileUtils.deleteQuietly(scratch.toFile());
  }

  /** A new directory that is deleted when the JVM exits. */
  public static Path newScratch() {
    try {
      Path scratch = Files.createTempDirectory("colstore-");
      ShutdownHookManager.get()
          .addShutdownHook(() -> FileUtils.deleteQuietly(scratch.toFile()), AFTER_SPARK_STOPS);
      return scratch;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
