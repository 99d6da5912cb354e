package io.colstore.spark.convert.partition;

import static org.apache.spark.sql.functions.expr;
import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.spark.testing.Plans;
import io.colstore.spark.testing.SparkTest;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.execution.exchange.ShuffleExchangeExec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PartitionsTest extends SparkTest {
  @Override
  protected String catalog() {
    return "colstore";
  }

  private static long shuffles(Dataset<Row> query) {
    query.collectAsList();
    return Plans.nodes(query, ShuffleExchangeExec.class).size();
  }

  @Test
  void filtersSkipPartitionsOfEveryKind() {
    sql(
        "CREATE TABLE t (k BIGINT, ts TIMESTAMP, s STRING) PARTITIONED BY (S, days(ts), bucket(4, k)) TBLPROPERTIES ('deltaRows' = '0', 'autoMerge' = 'false')");
    sql(
        "INSERT INTO t SELECT id, timestamp_seconds(id % 3 * 86400 - 1), if(id % 2 = 0, 'a', NULL) FROM range(0, 600, 1, 1)");
    Dataset<Row> one =
        sql(
            "SELECT k FROM t WHERE k = 301 AND s IS NULL AND ts > TIMESTAMP'1970-01-01' AND ts < TIMESTAMP'1970-01-02'");
    assertThat(one.collectAsList()).containsExactly(RowFactory.create(301L));
    assertThat(Plans.metric(one, "segmentsTotal")).isEqualTo(24);
    assertThat(Plans.metric(one, "segmentsSkipped")).isEqualTo(23);
    assertThat(sql("SHOW CREATE TABLE t").first().getString(0))
        .contains("PARTITIONED BY (s, days(ts), bucket(4, k))");
  }

  @ParameterizedTest
  @CsvSource({"colstore.tests.t, 0", "colstore.tests.t, 100", "spark_catalog.default.parts, 0"})
  void overwritesAsParquetDoes(String table, int deltaRows) throws Exception {
    String oracle = "spark_catalog.default.oracle";
    for (String name : List.of(table, oracle)) {
      sql("DROP TABLE IF EXISTS " + name);
      sql(
          "CREATE TABLE %s (v INT, p STRING) USING %s PARTITIONED BY (p) TBLPROPERTIES ('deltaRows' = '%d')"
              .formatted(name, name.equals(oracle) ? "parquet" : "colstore", deltaRows));
    }
    for (String statement :
        List.of(
            "INSERT INTO %s VALUES (1, 'a'), (2, 'b'), (3, NULL), (4, 'c')",
            "INSERT OVERWRITE %s PARTITION (p = 'a') VALUES (5)",
            "SET spark.sql.sources.partitionOverwriteMode = dynamic",
            "INSERT OVERWRITE %s VALUES (6, 'b'), (7, NULL), (8, 'd')",
            "INSERT OVERWRITE %s SELECT 0, 'c' WHERE false",
            "SET spark.sql.sources.partitionOverwriteMode = static",
            "INSERT OVERWRITE %s VALUES (9, 'e')")) {
      Stream.of(table, oracle).forEach(name -> sql(statement.formatted(name)));
      assertThat(rows(spark.table(table))).as(statement).isEqualTo(rows(spark.table(oracle)));
    }
    sql("SELECT 10 AS v, 'f' AS p").writeTo(table).overwrite(expr("p >= 'e'"));
    assertThat(spark.table(table).collectAsList()).containsExactly(RowFactory.create(10, "f"));
    Stream.of(table, oracle).forEach(name -> sql("DROP TABLE " + name));
  }

  @Test
  void partitionByWorksOnAPath() {
    write("SELECT id % 3 AS p, id FROM range(9)").partitionBy("P").save(path);
    write("SELECT 1L AS p, 100L AS id")
        .mode("overwrite")
        .option("partitionOverwriteMode", "Dynamic")
        .save(path);
    assertThat(rows(load()))
        .isEqualTo(
            rows(sql("SELECT id % 3, id FROM range(9) WHERE id % 3 <> 1 UNION ALL SELECT 1, 100")));
    assertRefused(
        () -> write("SELECT 1L AS p, 1L AS id").mode("append").partitionBy("id").save(path),
        "partitioned by");
    assertRefused(
        () -> sql("CREATE TABLE u (ts TIMESTAMP) PARTITIONED BY (hours(ts))"), "hours(ts)");
  }

  @ParameterizedTest
  @ValueSource(strings = {"bucket(4, k)", "k"})
  void tablesPartitionedAlikeJoinAndGroupWithNoShuffle(String partitioning) {
    sql("SET spark.colstore.pushdown = scan");
    sql("SET spark.sql.autoBroadcastJoinThreshold = -1");
    for (String table : List.of("a", "b")) {
      sql(
          "CREATE TABLE %s PARTITIONED BY (%s) TBLPROPERTIES ('deltaRows' = '5') AS SELECT id %% 10 AS k, id AS v FROM range(50)"
              .formatted(table, partitioning));
      sql("INSERT INTO " + table + " VALUES (3, 100), (NULL, 101), (77, 102)");
      sql(
          "CREATE TEMPORARY VIEW plain_%s AS SELECT id %% 10 AS k, id AS v FROM range(50) UNION ALL VALUES (3, 100), (NULL, 101), (77, 102)"
              .formatted(table));
    }
    for (String query :
        List.of(
            "SELECT x.k, x.v, y.v FROM %1$sa x LEFT JOIN %1$sb y ON x.k = y.k AND y.v %% 2 = 1 AND y.k < 8",
            "SELECT k, collect_set(v > 20) IS NULL, sum(v) FROM %1$sa GROUP BY k")) {
      assertThat(rows(sql(query.formatted("")))).isEqualTo(rows(sql(query.formatted("plain_"))));
      assertThat(shuffles(sql(query.formatted("")))).as(query).isZero();
    }
    sql("SET spark.sql.sources.v2.bucketing.shuffle.enabled = true");
    String mixed = "SELECT * FROM %sa JOIN plain_b USING (k)";
    assertThat(rows(sql(mixed.formatted("")))).isEqualTo(rows(sql(mixed.formatted("plain_"))));
  }
}
