package io.colstore.it.bundle;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.SparkSession;

/**
 * One of several processes that append to a table which none has created yet. Together they write
 * the ids from 0 up, once each; at the end each prints the ids that it sees.
 */
public final class AppendJob {
  static final int WRITERS = 3;
  static final int APPENDS = 6;
  static final int ROWS = 10;

  private AppendJob() {}

  public static void main(String[] args) throws IOException, InterruptedException {
    int writer = Integer.parseInt(args[0]);
    // Kryo, which many clusters set, cannot write records unless it is told how.
    try (SparkSession spark =
        SparkSession.builder()
            .config("spark.serializer", "org.apache.spark.serializer.KryoSerializer")
            .getOrCreate()) {
      // Loading the classes of a first write would otherwise spread the writers over seconds.
      spark.range(1).write().format("colstore").save("rehearsal" + writer);
      meet("start", writer);
      for (int append = 0; append < APPENDS; append++) {
        long first = (long) (writer * APPENDS + append) * ROWS;
        spark.range(first, first + ROWS).write().format("colstore").mode("append").save("table");
      }
      meet("end", writer);
      System.out.println(
          spark
              .read()
              .format("colstore")
              .load("table")
              .sort("id")
              .as(Encoders.LONG())
              .collectAsList());
    }
  }

  private static void meet(String place, int writer) throws IOException, InterruptedException {
    Files.createFile(Files.createDirectories(Path.of(place)).resolve("writer" + writer));
    long deadline = System.nanoTime() + TimeUnit.MINUTES.toNanos(3);
    while (new File(place).list().length < WRITERS) {
      if (System.nanoTime() > deadline) {
        throw new IllegalStateException("Another writer never reached the " + place);
      }
      Thread.sleep(2);
    }
  }
}
