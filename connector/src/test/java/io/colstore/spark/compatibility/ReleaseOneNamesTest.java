package io.colstore.spark.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.spark.testing.Plans;
import io.colstore.spark.testing.SparkTest;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.streaming.Trigger;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * A Spark program written for release 1. It uses each of that release's options, properties,
 * settings, procedures, metadata columns and metrics. New names belong in other tests.
 */
class ReleaseOneNamesTest extends SparkTest {
  private String table;

  @Override
  protected String catalog() {
    return "colstore";
  }

  /** Three segments of 100 rows at version 0, of which version 1 replaces one through the delta. */
  @BeforeEach
  void create() {
    table = "colstore.`" + path + "`";
    write("SELECT id, id % 50 AS n, 1 AS revision FROM range(0, 300, 1, 1)")
        .option("sortKey", "id")
        .option("index", "n")
        .option("primaryKey", "id")
        .option("sequenceColumn", "revision")
        .option("segmentRows", 100)
        .option("deltaRows", 10)
        .option("autoMerge", false)
        .option("retention", "7 days")
        .option("compression", "zstd")
        .save(path);
    sql("INSERT INTO " + table + " VALUES (0, 77, 2), (1, 77, 0)");
  }

  private List<String> call(String procedure, String arguments, String... columns) {
    String statement =
        "CALL colstore.system.%s(table => '%s'%s)".formatted(procedure, path, arguments);
    return rows(sql(statement).selectExpr(columns));
  }

  private List<String> select(String columns, String suffix) {
    return rows(sql("SELECT " + columns + " FROM " + table + suffix));
  }

  @Test
  void propertiesAndMetadataTables() {
    assertThat(select("id", " WHERE n = 77")).containsExactly("0");
    assertThat(rows(sql("SHOW TBLPROPERTIES " + table)))
        .contains("autoMerge | false", "retention | 7 days");
    assertThat(select("version, timestamp <= now(), operation", ".history"))
        .containsExactly("0 | true | CREATE", "1 | true | APPEND");
    assertThat(select("rows_added, rows_deleted", ".history WHERE version = 0"))
        .containsExactly("300 | 0");
    assertThat(select("run, rows, deleted_rows, bytes > 0", ".segments WHERE kind = 'main'"))
        .containsExactly("0 | 100 | 0 | true", "0 | 100 | 0 | true", "0 | 100 | 1 | true");
    String last = select("_segment", " WHERE id = 205 AND _position = 5").getFirst();
    assertThat(select("kind", ".segments WHERE id = " + last)).containsExactly("main");
    assertThat(
            select(
                "name, encoding, bytes > 0, index_bytes > 0, min, max, nulls",
                ".columns WHERE name <> 'revision' AND segment = " + last))
        .containsExactly(
            "id | dictionary | true | true | 200 | 299 | 0",
            "n | dictionary | true | true | 0 | 49 | 0");
  }

  @Test
  void procedures() {
    assertThat(call("estimate", ", filter => 'id >= 150'", "min_rows", "max_rows"))
        .containsExactly("100 | 201");
    String[] merged = {
      "commits > 0", "delta_rows", "segments_read > 0", "segments_written > 0", "rows_written > 0"
    };
    assertThat(call("merge", ", full => true", merged))
        .containsExactly("true | 1 | true | true | true");
    assertThat(call("restore", ", version => 0", "restored_version", "version > 2", "rows"))
        .containsExactly("0 | true | 300");
    assertThat(select("id", " WHERE n = 77")).isEmpty();
    assertThat(call("vacuum", "", "path")).isEmpty();
    assertThat(call("vacuum", ", retention => '0 seconds', dry_run => true", "path", "bytes > 0"))
        .anyMatch(file -> file.endsWith(".seg | true"));
    assertThat(call("verify", "", "path", "fault")).isEmpty();
  }

  @Test
  void optionsOfReadsAndWrites() {
    String created = select("timestamp", ".history WHERE version = 0").getFirst();
    for (Dataset<Row> first :
        List.of(
            read().option("versionAsOf", 0).load(path),
            read().option("timestampAsOf", created).load(path),
            sql("FROM " + table + " VERSION AS OF 0"),
            sql("FROM " + table + " TIMESTAMP AS OF '" + created + "'"))) {
      assertThat(rows(first.where("id = 0"))).containsExactly("0 | 0 | 1");
    }
    write("SELECT 300L AS id, 'new' AS note").option("mergeSchema", true).mode("append").save(path);
    assertThat(select("*", " WHERE id > 298"))
        .containsExactly("299 | 49 | 1 | NULL", "300 | NULL | NULL | new");
    write("SELECT * FROM VALUES ('a', 1), ('b', 2) AS t(day, n)")
        .option("overwriteSchema", true)
        .partitionBy("day")
        .mode("overwrite")
        .save(path);
    write("SELECT 'b' AS day, 3 AS n")
        .option("partitionOverwriteMode", "dynamic")
        .mode("overwrite")
        .save(path);
    assertThat(rows(load())).containsExactly("a | 1", "b | 3");
  }

  @Test
  void optionsOfAStreamAndACatalog() throws Exception {
    String warehouse = directory.resolveSibling("warehouse").toString();
    spark.conf().set("spark.sql.catalog.own", "io.colstore.spark.ColstoreCatalog");
    spark.conf().set("spark.sql.catalog.own.warehouse", warehouse);
    sql("INSERT INTO " + table + " SELECT id, 0, 0 FROM range(300, 305, 1, 1)");
    spark
        .readStream()
        .format("colstore")
        .option("startingVersion", 2)
        .option("maxRowsPerTrigger", 3)
        .load(path)
        .writeStream()
        .format("colstore")
        .option("checkpointLocation", directory.resolveSibling("checkpoint").toString())
        .trigger(Trigger.AvailableNow())
        .toTable("own.default.copy")
        .awaitTermination();
    assertThat(rows(sql("SELECT rows_added FROM own.default.copy.history WHERE rows_added > 0")))
        .containsExactly("2", "3");
    assertThat(rows(read().load(warehouse + "/default/copy").select("id")))
        .containsExactly("300", "301", "302", "303", "304");
  }

  @Test
  void settingsAndMetrics() {
    Map.of(
            "spark.colstore.memory.limit", "1g",
            "spark.colstore.cache.dir", directory.resolveSibling("cache").toString(),
            "spark.colstore.cache.limit", "0",
            "spark.colstore.simd", "false",
            "spark.colstore.pushdown", "scan")
        .forEach(spark.conf()::set);
    Dataset<Row> range = load().where("id >= 150");
    assertThat(range.collectAsList()).hasSize(150);
    assertThat(Plans.text(range)).contains("BatchScan", "ColstoreScan", "kernels=scalar");
    assertThat(Stream.of("segmentsTotal", "segmentsSkipped", "segmentsEnclosed"))
        .map(metric -> Plans.metric(range, metric))
        .containsExactly(3L, 1L, 1L);
    Dataset<Row> lookup = load().where("n = 7");
    assertThat(lookup.collectAsList()).hasSize(6);
    assertThat(Plans.metric(lookup, "indexLookups")).isPositive();
    assertThat(Plans.metric(lookup, "rowsScanned")).isBetween(6L, 7L);

    spark.conf().set("spark.colstore.pushdown", "none");
    assertThat(Plans.sparkFilters(load().where("n = 7"))).isTrue();
    spark.conf().set("spark.colstore.pushdown", "all");
    assertThat(Plans.text(load().groupBy("n").count())).contains("pushed=");
  }
}
