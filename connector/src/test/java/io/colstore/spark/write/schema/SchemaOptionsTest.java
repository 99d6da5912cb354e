package io.colstore.spark.write.schema;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.spark.testing.SparkTest;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SchemaOptionsTest extends SparkTest {
  private static final String WIDER =
      "SELECT 'x' AS s, 3000000000 AS N, array(struct(2 AS b, 3 AS a)) AS l";

  @Override
  protected String catalog() {
    return "colstore";
  }

  /** Writes {@link #WIDER} to the table at the path in one of the ways that a DataFrame can. */
  private void writeWider(String way, boolean overwrite, String option) throws Exception {
    String mode = overwrite ? "overwrite" : "append";
    switch (way) {
      case "path" -> write(WIDER).mode(mode).option(option, true).save(path);
      case "saveAsTable" -> write(WIDER).mode(mode).option(option, true).saveAsTable("t");
      default -> {
        var writer = sql(WIDER).writeTo(way).option(option, true);
        if (overwrite) {
          writer.overwrite(functions.lit(true));
        } else {
          writer.append();
        }
      }
    }
  }

  private void create() {
    sql("DROP TABLE IF EXISTS spark_catalog.default.d");
    sql(
        "CREATE TABLE t LOCATION '"
            + path
            + "' AS SELECT 1 AS n, 1 AS old, array(struct(1 AS a)) AS l");
    sql("CREATE TABLE spark_catalog.default.d USING colstore LOCATION '" + path + "'");
  }

  @ParameterizedTest
  @ValueSource(strings = {"path", "saveAsTable", "t", "spark_catalog.default.d"})
  void mergeSchemaAddsAndWidensInTheCommitOfTheRows(String way) throws Exception {
    create();
    assertThatThrownBy(() -> writeWider(way, false, "other")).hasMessageContaining("INCOMPATIBLE");
    writeWider(way, false, "mergeSchema");
    assertThat(rows(spark.table("spark_catalog.default.d")))
        .containsExactly("1 | 1 | [{1, null}] | NULL", "3000000000 | NULL | [{3, 2}] | x");
    assertThat(spark.table("t.history").count()).isEqualTo(2);
  }

  @ParameterizedTest
  @ValueSource(strings = {"path", "saveAsTable", "t", "spark_catalog.default.d"})
  void overwriteSchemaReplacesTheColumns(String way) throws Exception {
    create();
    writeWider(way, true, "overwriteSchema");
    assertThat(rows(spark.table("t"))).containsExactly("x | 3000000000 | [{2, 3}]");
  }

  @ParameterizedTest
  @CsvSource({"true, 0", "1 = 1, 0", "n > 0 OR true, 0", "n = 1, 0", "n = 2, 1", "1 = 0, 1"})
  void anOverwriteWithMergeSchemaReplacesTheRowsThatMatch(String condition, long kept)
      throws Exception {
    create();
    sql(WIDER).writeTo("t").option("mergeSchema", true).overwrite(functions.expr(condition));
    assertThat(load().where("s IS NULL").count()).isEqualTo(kept);
    assertThat(load().count()).isEqualTo(kept + 1);
  }

  @Test
  void theDefaultCatalogFollowsChangesMadeElsewhere() {
    create();
    sql("ALTER TABLE t DROP COLUMN l");
    sql("ALTER TABLE t RENAME COLUMN old TO renamed");
    sql("ALTER TABLE t ADD CONSTRAINT small CHECK (n < 5)");
    sql("UPDATE spark_catalog.default.d SET renamed = 7");
    assertRefused(() -> sql("INSERT INTO spark_catalog.default.d VALUES (5, 0)"), "small");
    assertRefused(() -> write("SELECT 5 n, 0 renamed").mode("append").save(path), "small");
    assertRefused(
        () -> write("SELECT 1 z").mode("overwrite").option("overwriteSchema", true).save(path),
        "small");
    assertThat(rows(load())).containsExactly("1 | 7");
  }

  @Test
  void theOptionsOfAWriteThatCreatesATableAreItsProperties() throws Exception {
    sql("SELECT 1 AS n").writeTo("t").option("sortKey", "n").option("token", "secret").create();
    assertThat(rows(sql("SHOW TBLPROPERTIES t"))).containsExactly("sortKey | n");
  }
}
