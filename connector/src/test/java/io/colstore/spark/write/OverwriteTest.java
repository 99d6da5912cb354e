package io.colstore.spark.write;

import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.spark.testing.EverySetUpTest;
import java.util.List;
import org.apache.spark.sql.DataFrameWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Test;

/** Which rows, and how much of a table's definition, each kind of overwrite replaces. */
class OverwriteTest extends EverySetUpTest {
  private static final String MODE = "partitionOverwriteMode";
  private static final String SESSION_MODE = "spark.sql.sources." + MODE;

  private void create(String clauses) {
    sql("CREATE TABLE t (k INT, day STRING) USING colstore PARTITIONED BY (day) " + clauses);
    sql("INSERT INTO t VALUES (1, 'mon'), (2, 'tue')");
  }

  private Dataset<Row> row(int k, String day) {
    return sql("SELECT %d AS k, '%s' AS day".formatted(k, day));
  }

  private DataFrameWriter<Row> over(Dataset<Row> rows) {
    return rows.write().format("colstore").mode("overwrite");
  }

  @Test
  void saveAsTableKeepsTheDefinitionAndMayReadTheTable() {
    create("TBLPROPERTIES ('primary_key' = 'k', 'team' = 'ads', 'sortKey' = 'k')");
    sql("CREATE INDEX by_day ON t (day)");
    over(spark.table("t").where("k = 2")).saveAsTable("t");
    sql("INSERT INTO t VALUES (2, 'wed')");
    assertThat(rowsOf("t")).containsExactly("2 | wed");

    over(spark.table("t").selectExpr("day", "k + 1L AS k", "true AS more")).saveAsTable("t");
    assertThat(rowsOf("t")).containsExactly("wed | 3 | true");
    assertThat(rows(sql("SHOW TBLPROPERTIES t")))
        .containsExactly("index | day", "primaryKey | k", "sortKey | k", "team | ads");
    assertThat(rows(sql("DESCRIBE t"))).anyMatch(line -> line.startsWith("# Partition"));
    sql("DROP INDEX by_day ON t");
  }

  @Test
  void replaceForgetsTheDefinitionWhateverTheSessionsMode() throws Exception {
    create("TBLPROPERTIES ('team' = 'ads')");
    spark.conf().set(SESSION_MODE, "dynamic");
    over(row(3, "tue")).saveAsTable("t");
    assertThat(rowsOf("t")).containsExactly("1 | mon", "3 | tue");
    row(4, "tue").writeTo("t").using("colstore").createOrReplace();
    assertThat(rowsOf("t")).containsExactly("4 | tue");
    assertThat(rows(sql("SHOW TBLPROPERTIES t"))).isEmpty();
  }

  @Test
  void aFailedOrRefusedOverwriteKeepsTheRows() {
    create("");
    Dataset<Row> failing = sql("SELECT if(id = 3, raise_error('halt'), id) AS n FROM range(5)");
    assertKeepsTable(() -> over(failing).saveAsTable("t"), "halt");
    assertKeepsTable(() -> over(row(1, "x")).option("sortKey", "typo").saveAsTable("t"), "typo");
    assertKeepsTable(
        () -> over(row(1, "x")).option("replaceOn", "k").saveAsTable("t"), "replaceOn");
    assertKeepsTable(
        () -> row(1, "x").writeTo("t").using("colstore").option("replaceWhere", "k = 1").replace(),
        "replaceWhere");
    assertKeepsTable(
        () ->
            over(sql("SELECT 'tue' AS day, 0.5 AS other"))
                .option(MODE, "dynamic")
                .option("overwriteSchema", true)
                .saveAsTable("t"),
        "overwriteSchema");
  }

  @Test
  void theWritesModeWinsOverTheSessions() {
    create("");
    over(sql("SELECT 'tue' AS day, 3L AS k")).option(MODE, "DYNAMIC").saveAsTable("t");
    row(4, "wed")
        .write()
        .mode("overwrite")
        .option("partition_overwrite_mode", "dynamic")
        .insertInto("t");
    over(row(5, "wed")).option(MODE, "dynamic").insertInto("t");
    assertThat(rowsOf("t")).containsExactly("1 | mon", "3 | tue", "5 | wed");

    spark.conf().set(SESSION_MODE, "dynamic");
    row(6, "mon").write().mode("overwrite").option(MODE, "static").insertInto("t");
    assertThat(rowsOf("t")).containsExactly("6 | mon");
    over(row(7, "tue")).option(MODE, "static").saveAsTable("t");
    assertThat(rowsOf("t")).containsExactly("7 | tue");
    assertKeepsTable(
        () -> row(8, "wed").writeTo("t").option(MODE, "static").overwritePartitions(), "static");
  }

  @Test
  void aWritersOptionsEndWithItsCall() {
    create("");
    assertKeepsTable(
        () -> sql("SELECT 1").write().mode("overwrite").option(MODE, "dynamic").insertInto("t"),
        "ARITY");
    sql("INSERT OVERWRITE t VALUES (3, 'wed')");
    assertThat(rowsOf("t")).containsExactly("3 | wed");
  }

  @Test
  void theTablesModeHoldsForEveryOverwriteWithoutACondition() {
    sql(
        "CREATE TABLE t (k INT, a INT, b INT) USING colstore PARTITIONED BY (a, b) OPTIONS (partitionOverwriteMode 'dynamic')");
    sql("INSERT INTO t VALUES (1, 1, 1), (2, 1, 2), (3, 2, 1)");
    sql("INSERT OVERWRITE t VALUES (4, 2, 1)");
    sql("INSERT OVERWRITE t PARTITION (a = 1, b) VALUES (5, 2)");
    over(sql("SELECT 6 AS k, 3 AS a, 3 AS b")).saveAsTable("t");
    assertThat(rowsOf("t")).containsExactly("1 | 1 | 1", "4 | 2 | 1", "5 | 1 | 2", "6 | 3 | 3");
    sql("INSERT OVERWRITE t PARTITION (a = 3, b = 3) SELECT 0 WHERE false");
    sql("INSERT INTO t REPLACE WHERE a = 1 VALUES (7, 1, 1)");
    assertThat(rowsOf("t")).containsExactly("4 | 2 | 1", "7 | 1 | 1");
  }

  @Test
  void replaceWhereTakesAnyConditionByNameAndByPath() {
    create("LOCATION '" + path + "'");
    sql("INSERT INTO t VALUES (NULL, NULL)");
    over(row(3, "tue")).option("replaceWhere", "upper(day) = 'TUE'").saveAsTable("t");
    assertThat(jobs(() -> over(row(4, "mon")).option("replace_where", "day = 'mon'").save(path)))
        .isOne();
    row(6, "sun").write().mode("overwrite").option("replaceWhere", "k % 3 = 0").insertInto("t");
    assertThat(rowsOf("t")).containsExactly("4 | mon", "6 | sun", "NULL | NULL");

    for (String condition :
        List.of("day = 'tue'", "nullif(k, 5) > 0", "rand() < 2", "true) OR (true")) {
      assertKeepsTable(
          () -> over(row(5, "wed")).option("replaceWhere", condition).save(path),
          condition.startsWith("true") ? "PARSE_SYNTAX_ERROR" : "replaceWhere");
    }
    assertKeepsTable(
        () -> over(row(5, "wed")).mode("append").option("replaceWhere", "k = 5").saveAsTable("t"),
        "overwrite");
  }

  @Test
  void anOverwriteWithAConditionTakesNoSecondOne() {
    create("");
    assertKeepsTable(
        () ->
            row(1, "mon")
                .writeTo("t")
                .option("replaceWhere", "k = 1")
                .overwrite(functions.expr("k > 0")),
        "replaceWhere");
  }
}
