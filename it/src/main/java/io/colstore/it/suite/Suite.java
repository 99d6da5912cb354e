package io.colstore.it.suite;

import io.colstore.it.harness.Progress;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.io.IOUtils;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * Tables and queries that several engines are timed on. The tables are generated once, as Parquet.
 */
public interface Suite {
  /** The place for a file or directory of this suite and scale. */
  Path path(String file);

  /** Each table, and its sort key in colstore, which may be empty. */
  Map<String, String> sortKeys();

  /** Generates the rows of a table. */
  Dataset<Row> rows(SparkSession spark, String table);

  /** The text of each query, by its name, in order. */
  Map<String, String> texts();

  /** Whether colstore's queries read a table from its Parquet files too. */
  default boolean staysParquet(String table) {
    return false;
  }

  /** A query as DuckDB spells it. */
  default String forDuckDb(String name, String text) {
    return text;
  }

  /** Whether several answers to a query are right, because its LIMIT cuts through ties. */
  default boolean cutsThroughTies(String name) {
    return false;
  }

  /** All queries, or those that the system property {@code colstore.queries} lists. */
  default Map<String, String> chosen() {
    Map<String, String> chosen = new LinkedHashMap<>(texts());
    String list = System.getProperty("colstore.queries");
    if (list != null) {
      chosen.keySet().retainAll(Stream.of(list.split(",")).map(String::strip).toList());
    }
    return chosen;
  }

  /** The path of a table's Parquet files, which are generated unless an earlier run left them. */
  default String parquet(SparkSession spark, String table) {
    String path = path(table).toString();
    if (!Files.exists(path(table).resolve("_SUCCESS"))) {
      Progress.run(
          "Generating " + table, () -> rows(spark, table).write().mode("overwrite").parquet(path));
    }
    return path;
  }

  /** The text of a resource. */
  static String resource(String name) {
    try {
      return IOUtils.resourceToString(name, StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
