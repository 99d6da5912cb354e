package io.colstore.it.bench;

import io.colstore.it.harness.Answers;
import io.colstore.it.harness.InterleavedTimer;
import io.colstore.it.harness.LocalSpark;
import io.colstore.it.harness.Progress;
import io.colstore.it.harness.TimedWork;
import io.colstore.it.suite.TpchData;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Copies of TPC-H {@code orders} in several formats, to which the same statements are applied. */
final class Orders {
  /** How a copy is stored, and the name under which its times are shown. */
  record Format(String name, String namespace, String using) {}

  static final Format COLSTORE = new Format("colstore", "colstore.bench", "colstore");
  static final Format DELTA = delta("Delta", false);
  static final Format DELTA_VECTORS = delta("Delta with vectors", true);

  /** Stands for a copy's name in a statement. */
  static final String TABLE = "<table>";

  private final SparkSession spark;
  private final String name;
  private final List<Format> formats;

  /** Creates the copies, and a view of the original rows that has the given name. */
  Orders(SparkSession spark, TpchData data, String name, List<Format> formats) {
    this.spark = spark;
    this.name = name;
    this.formats = formats;
    spark.read().parquet(data.parquet(spark, "orders")).createOrReplaceTempView(name);
    Progress.run("Loading orders at " + data.name(), () -> formats.forEach(this::create));
  }

  static LocalSpark startSpark() {
    return LocalSpark.start(
        Map.of(
            "spark.sql.extensions",
            "io.delta.sql.DeltaSparkSessionExtension,io.colstore.spark.ColstoreExtensions",
            "spark.sql.catalog.spark_catalog",
            "org.apache.spark.sql.delta.catalog.DeltaCatalog",
            // The default of 50 suits a cluster, and would cost Delta time on every statement here.
            "spark.databricks.delta.snapshotPartitions",
            2));
  }

  /** The rows as they were loaded. */
  Dataset<Row> original() {
    return spark.table(name);
  }

  Dataset<Row> copy(Format format) {
    return spark.table(table(format));
  }

  void apply(Format format, String statement) {
    spark.sql(statement.replace(TABLE, table(format)));
  }

  /** A comparison in which every copy gets the statement of each round. */
  InterleavedTimer timer(String measure, IntFunction<String> statements) {
    return new InterleavedTimer(
        measure,
        formats.stream()
            .map(f -> TimedWork.silent(f.name(), round -> apply(f, statements.apply(round))))
            .toList());
  }

  /** Checks that every copy holds the same rows as the first. */
  void compare() {
    Format first = formats.getFirst();
    for (Format peer : formats.subList(1, formats.size())) {
      String sides = first.name() + " and " + peer.name();
      Progress.run(
          "Comparing " + sides, () -> Answers.requireSameTable(sides, copy(first), copy(peer)));
    }
  }

  private void create(Format format) {
    spark.sql("CREATE NAMESPACE IF NOT EXISTS " + format.namespace());
    apply(
        format, "CREATE TABLE " + TABLE + " USING " + format.using() + " AS SELECT * FROM " + name);
  }

  private String table(Format format) {
    return format.namespace() + "." + name;
  }

  private static Format delta(String name, boolean vectors) {
    String using = "delta TBLPROPERTIES ('delta.enableDeletionVectors' = '" + vectors + "')";
    return new Format(name, "spark_catalog.vectors_" + vectors, using);
  }
}
