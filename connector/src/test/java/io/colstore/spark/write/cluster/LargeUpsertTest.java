package io.colstore.spark.write.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.spark.testing.SparkTest;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LargeUpsertTest extends SparkTest {
  private static final String OLD =
      "SELECT concat('key ', id) AS k, id % 3 AS seq, 'old' AS v FROM range(0, 100000, 1, 2)";
  private static final String NEW =
      "SELECT concat('key ', 50000 + id % 80000) AS k, id % 2 AS seq, concat('new ', id) AS v FROM range(0, 90000, 1, 2)";

  private void create(String properties) {
    sql(
        "CREATE TABLE t USING colstore LOCATION '%s' TBLPROPERTIES (primaryKey = 'k', autoMerge = false%s) AS %s"
            .formatted(path, properties, OLD));
  }

  private static List<String> digest(Dataset<Row> rows) {
    return rows(rows.selectExpr("count(*)", "sum(hash(*))"));
  }

  /** Under the small limit the keys outgrow a task, and are shuffled. */
  @ParameterizedTest
  @ValueSource(ints = {512, 8})
  void tasksFindTheWinnerOfEachKey(int megabytesPerCore) {
    create(", sequenceColumn = 'seq'");
    spark
        .conf()
        .set(
            "spark.colstore.memory.limit",
            megabytesPerCore * Runtime.getRuntime().availableProcessors() + "m");
    assertThat(jobs(() -> sql("INSERT INTO t " + NEW))).isEqualTo(2);
    spark.conf().unset("spark.colstore.memory.limit");
    String winners =
        "SELECT * FROM (%s UNION ALL %s) QUALIFY row_number() OVER (PARTITION BY k ORDER BY seq DESC, try_cast(substr(v, 5) AS INT) DESC) = 1"
            .formatted(OLD, NEW);
    assertThat(digest(sql("TABLE t"))).isEqualTo(digest(sql(winners)));
    assertThat(jobs(() -> sql("INSERT INTO t VALUES ('key 1', 5, 'small')"))).isOne();
  }

  @Test
  void keysThatComeTwiceAreRefused() {
    create("");
    assertRefused(() -> sql("INSERT INTO t " + NEW), "more than once");
    assertRefused(
        () -> sql("UPDATE t SET k = if(k = 'key 8', 'key 7', concat(k, '!')) WHERE k <> 'key 7'"),
        "two rows the primary key (k = ",
        "key 7");
  }
}
