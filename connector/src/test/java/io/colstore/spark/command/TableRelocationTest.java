package io.colstore.spark.command;

import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.spark.testing.SparkTest;
import org.junit.jupiter.api.Test;

/** A table of the default catalog is replaced by one of another format, or in another place. */
class TableRelocationTest extends SparkTest {
  private static final String FAILING = "SELECT if(k = 2, raise_error('halt'), k) AS k FROM t";

  private void create(String format) {
    sql("CREATE TABLE t USING %s AS SELECT id AS k, id %% 2 AS p FROM range(3)".formatted(format));
  }

  private void assertHolds(String format, String... rows) {
    assertThat(rows(spark.table("t").select("k"))).containsExactly(rows);
    assertThat(rows(sql("DESCRIBE EXTENDED t")))
        .anyMatch(line -> line.startsWith("Provider | " + format));
    assertThat(rows(sql("SHOW TABLES").select("tableName"))).containsExactly("t");
  }

  @Test
  void parquetBecomesColstoreThroughAQueryOfItself() {
    create("parquet");
    assertRefused(() -> sql("CREATE OR REPLACE TABLE t USING colstore AS " + FAILING), "halt");
    assertHolds("parquet", "0", "1", "2");
    sql("CREATE OR REPLACE TABLE t USING colstore AS SELECT * FROM t WHERE k > 0");
    assertHolds("colstore", "1", "2");
  }

  @Test
  void saveAsTableChangesTheFormatInEitherDirection() {
    create("colstore");
    assertRefused(() -> sql(FAILING).write().mode("overwrite").saveAsTable("t"), "halt");
    assertHolds("colstore", "0", "1", "2");
    spark.table("t").where("k > 0").write().mode("overwrite").partitionBy("p").saveAsTable("t");
    assertHolds("parquet", "1", "2");
    write("SELECT * FROM t")
        .mode("overwrite")
        .option("primaryKey", "k")
        .partitionBy("p")
        .saveAsTable("t");
    sql("INSERT INTO t VALUES (1, 0)");
    assertHolds("colstore", "1", "2");
  }

  @Test
  void aNewLocationTakesOverTheName() {
    create("colstore");
    write("SELECT * FROM t WHERE k < 2").mode("overwrite").option("path", path).saveAsTable("t");
    write("SELECT * FROM t WHERE k < 1").mode("overwrite").option("path", path).saveAsTable("t");
    assertHolds("colstore", "0");
    assertThat(rows(read().option("versionAsOf", 0).load(path))).hasSize(2);
  }

  @Test
  void anAppendOnlyTableStays() {
    sql("CREATE TABLE t USING colstore TBLPROPERTIES (appendOnly = true) AS SELECT 1 AS k");
    assertRefused(() -> sql("SELECT 2 k").write().mode("overwrite").saveAsTable("t"), "appendOnly");
    assertRefused(
        () -> write("SELECT 2 k").mode("overwrite").option("path", path).saveAsTable("t"),
        "appendOnly");
    assertHolds("colstore", "1");
  }

  @Test
  void otherFormatsAreLeftToSpark() {
    create("parquet");
    assertRefused(
        () -> sql("CREATE OR REPLACE TABLE t USING parquet AS SELECT 1 k"), "UNSUPPORTED_FEATURE");
    assertRefused(
        () -> spark.table("t").write().mode("overwrite").saveAsTable("t"), "UNSUPPORTED_OVERWRITE");
    assertHolds("parquet", "0", "1", "2");
  }
}
