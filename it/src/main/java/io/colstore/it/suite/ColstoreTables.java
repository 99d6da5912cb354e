package io.colstore.it.suite;

import io.colstore.it.harness.Progress;
import io.colstore.store.io.LocalStorage;
import io.colstore.store.table.Table;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.apache.spark.sql.SparkSession;

/** The tables of a suite in colstore, as views in a Spark session. */
public final class ColstoreTables {
  private ColstoreTables() {}

  /** The tables stay beside their Parquet files, so that only the first run loads them. */
  public static void views(SparkSession spark, Suite data) {
    data.sortKeys()
        .forEach(
            (table, key) -> {
              String source = data.parquet(spark, table);
              if (data.staysParquet(table)) {
                spark.read().parquet(source).createOrReplaceTempView(table);
                return;
              }
              Path path = Path.of(source + ".colstore");
              Runnable load =
                  () ->
                      spark
                          .read()
                          .parquet(source)
                          .write()
                          .format("colstore")
                          .options(key.isEmpty() ? Map.of() : Map.of("sortKey", key))
                          .mode("ignore")
                          .save(path.toString());
              if (Files.exists(path)) {
                load.run();
              } else {
                Progress.run("Loading " + table + " into colstore", load);
              }
              // The merges that a load starts would run while the clock does.
              Table.at(new LocalStorage(path)).awaitMerges();
              spark.read().format("colstore").load(path.toString()).createOrReplaceTempView(table);
            });
  }
}
