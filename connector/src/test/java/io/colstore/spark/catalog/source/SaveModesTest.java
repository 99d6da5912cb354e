package io.colstore.spark.catalog.source;

import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.spark.testing.SparkTest;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.io.LocalStorage;
import io.colstore.store.table.Table;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SaveMode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class SaveModesTest extends SparkTest {
  private TableDefinition definition() {
    return Table.at(new LocalStorage(directory)).latest().definition();
  }

  @ParameterizedTest
  @EnumSource(SaveMode.class)
  void everyModeCreatesATableWithNullableColumns(SaveMode mode) {
    Dataset<Row> data = sql("SELECT id, array(id) AS a, struct(id) AS s FROM range(50)");
    data.write().format("colstore").mode(mode).save(path);
    assertSameData(spark.createDataFrame(data.collectAsList(), data.schema().asNullable()), load());
  }

  @Test
  void modesDifferOnATableThatExists() {
    write("SELECT 1 AS n").save(path);
    assertRefused(() -> write("SELECT 2 AS n").save(path), "PATH_ALREADY_EXISTS", path);
    write("SELECT 3 AS n").mode("ignore").save(path);
    write("SELECT NULL AS n").mode("append").save(path);
    assertThat(rows(load())).containsExactly("1", "NULL");
    load().selectExpr("n + 10 AS n").write().format("colstore").mode("overwrite").save(path);
    assertThat(rows(load())).containsExactly("11", "NULL");
  }

  @Test
  void appendsMatchColumnsByNameAndCastThem() {
    write("SELECT 1L AS `a.b`, array(named_struct('x', 1.5D, 'y', 'p')) AS s").save(path);
    write("SELECT array(named_struct('Y', 'q', 'X', 2)) AS S, 2 AS `A.B`")
        .mode("append")
        .save(path);
    assertThat(rows(load())).containsExactly("1 | [{1.5, p}]", "2 | [{2.0, q}]");
  }

  @ParameterizedTest
  @ValueSource(strings = {"append", "overwrite"})
  void anotherSchemaIsRefused(String mode) {
    write("SELECT 1 AS a, 2 AS b").save(path);
    Consumer<String> save = query -> write(query).mode(mode).save(path);
    assertRefused(() -> save.accept("SELECT 1 AS a, 2 AS b, 3 AS c"), "`c`");
    assertRefused(() -> save.accept("SELECT 'x' AS a, 2 AS b"), "CANNOT_SAFELY_CAST", "`a`");
    assertRefused(
        () -> save.accept("SELECT id + 3000000000 AS a, 2 AS b FROM range(1)"), "CAST_OVERFLOW");
    assertThat(rows(load())).containsExactly("1 | 2");
  }

  @Test
  void overwriteSchemaKeepsThePropertiesThatStillApply() {
    write("SELECT 1 AS a, 2 AS b").option("sortKey", "a").option("index", "b").save(path);
    write("SELECT 'x' AS b").mode("overwrite").option("overwriteSchema", "TRUE").save(path);
    assertThat(rows(load())).containsExactly("x");
    assertThat(definition().properties()).isEqualTo(Map.of("index", "b"));
  }

  @Test
  void knownOptionsBecomePropertiesAndOthersAreDropped() {
    write("SELECT 1 AS a, 2 AS `b c`")
        .option("SEGMENTROWS", 7)
        .option("token", "secret")
        .clusterBy("`b c`", "A")
        .save(path);
    assertThat(definition().properties())
        .isEqualTo(Map.of("segmentRows", "7", "sortKey", "`b c`,a"));
  }

  @Test
  void optionsMustAgreeOnAppendAndReplaceOnOverwrite() {
    String query = "SELECT 1 AS a, 2 AS b";
    write(query).option("sortKey", "a,b").option("segmentRows", 9).save(path);
    write(query).option("sortKey", " A , `b`").option("autoMerge", true).mode("append").save(path);
    assertRefused(
        () -> write(query).option("sortKey", "b").mode("append").save(path),
        "sortKey",
        "'b'",
        "'a,b'");
    write(query).option("sortKey", "b").mode("overwrite").save(path);
    assertThat(definition().properties()).isEqualTo(Map.of("sortKey", "b", "segmentRows", "9"));
  }

  @Test
  void aRefusedWriteCreatesNothing() {
    String query = "SELECT 1 AS a, 2 AS b";
    assertRefused(() -> write(query).option("sortKey", "nope").save(path), "nope", "sortKey");
    assertRefused(() -> write(query).option("segmentRows", 0).save(path), "segmentRows");
    assertRefused(
        () -> write(query).option("overwriteSchema", "yes").save(path), "overwriteSchema");
    assertRefused(() -> write(query).option("replaceWhere", "a = 1").save(path), "overwrite");
    assertRefused(() -> write(query).option("sortKey", "a").clusterBy("b").save(path), "differ");
    assertRefused(() -> write("SELECT array(1) AS a, 2 AS b").partitionBy("a").save(path), "`a`");
    assertRefused(() -> write(query).bucketBy(2, "a", "b").saveAsTable("t"), "partitioned");
    assertRefused(() -> write("SELECT 1 AS a, 2 AS A").save(path), "COLUMN_ALREADY_EXISTS");
    assertRefused(
        () -> write("SELECT array(make_interval(1)) AS i").save(path),
        "UNSUPPORTED_DATA_TYPE",
        "`i`");
    assertThat(directory).doesNotExist();
  }
}
