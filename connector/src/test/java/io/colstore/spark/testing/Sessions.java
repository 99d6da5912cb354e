package io.colstore.spark.testing;

import io.colstore.spark.ColstoreExtensions;
import java.nio.file.Path;
import java.util.UUID;
import org.apache.commons.io.FileUtils;
import org.apache.spark.sql.classic.SparkSession;

/** The one Spark context that all tests share. */
public final class Sessions {
  private static final SparkSession ROOT = start();
  private static final SparkSession EXTENDED =
      SparkSession.builder().withExtensions(new ColstoreExtensions()).create();

  private static SetUp lastInDefault = SetUp.JAR;

  private Sessions() {}

  /** As {@link #fresh(SetUp)}. Only a session in the catalog {@code colstore} has the extension. */
  public static SparkSession fresh(String catalog) {
    return fresh(SetUp.of(catalog));
  }

  /** A new, active session with the default settings, in an empty namespace. */
  public static SparkSession fresh(SetUp setUp) {
    String catalog = setUp.catalog;
    if (setUp != SetUp.COLSTORE_CATALOG && setUp != lastInDefault) {
      // The two roots have a default catalog each, in the same warehouse.
      (setUp.extended ? ROOT : EXTENDED).sql("DROP NAMESPACE IF EXISTS tests CASCADE");
      lastInDefault = setUp;
    }
    SparkSession spark = (setUp.extended ? EXTENDED : ROOT).newSession();
    SparkSession.setActiveSession(spark);
    spark.catalog().clearCache();
    spark.sql("DROP NAMESPACE IF EXISTS " + catalog + ".tests CASCADE");
    spark.sql("CREATE NAMESPACE " + catalog + ".tests");
    spark.sql("USE " + catalog + ".tests");
    return spark;
  }

  private static SparkSession start() {
    Path warehouse = Path.of("target", "warehouse-" + UUID.randomUUID()).toAbsolutePath();
    Runtime.getRuntime()
        .addShutdownHook(new Thread(() -> FileUtils.deleteQuietly(warehouse.toFile())));
    return SparkSession.builder()
        // Two cores, and two attempts for each task.
        .master("local[2,2]")
        .config("spark.ui.enabled", false)
        // Spark would otherwise grow by what it remembers of a thousand queries.
        .config("spark.sql.ui.retainedExecutions", 10)
        .config("spark.ui.retainedJobs", 10)
        .config("spark.ui.retainedStages", 10)
        // The parser's cache would fill the heap after some thousand random queries.
        .config("spark.sql.parser.manageParserCaches", true)
        .config("spark.sql.parser.parserDfaCacheFlushRatio", 25)
        // A suspended process would otherwise exit over its missed heartbeats when it resumes.
        .config("spark.network.timeout", "24h")
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.sql.warehouse.dir", warehouse.toString())
        .config("spark.sql.session.timeZone", "UTC")
        .config("spark.sql.shuffle.partitions", 2)
        .config("spark.sql.timeType.enabled", true)
        .config("spark.sql.geospatial.enabled", true)
        // Spark's default in the long forms, where a cache that is still filling would look like a
        // leak.
        .config(
            "spark.sql.codegen.cache.maxEntries", Boolean.getBoolean("colstore.long") ? 100 : 2000)
        .getOrCreate();
  }
}
