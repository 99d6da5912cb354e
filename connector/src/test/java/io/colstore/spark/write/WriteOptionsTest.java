package io.colstore.spark.write;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import io.colstore.spark.session.StorageLocations;
import io.colstore.spark.testing.EverySetUpTest;
import io.colstore.spark.testing.SetUp;
import io.colstore.store.format.log.Action;
import io.colstore.store.table.Table;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;

/** Options and properties are obeyed, or refused by name. */
class WriteOptionsTest extends EverySetUpTest {
  private static final String SETTING = "spark.sql.extensions";

  private void create(String query) {
    sql("CREATE TABLE t USING colstore LOCATION '%s' AS %s".formatted(path, query));
  }

  private Table table() {
    return Table.at(StorageLocations.of(path));
  }

  @Test
  void aVersionThatAnApplicationHasReachedIsSkipped() throws Exception {
    create("SELECT 0 AS n");
    for (int version : List.of(1, 1, 2, 1)) {
      Dataset<Row> rows = sql("SELECT " + version + " AS n");
      Function<String, Map<String, String>> as =
          app -> Map.of("txnAppId", app, "txn_version", "" + version, "userMetadata", app);
      rows.write().format("colstore").mode("append").options(as.apply("path")).save(path);
      rows.write().format("colstore").mode("append").options(as.apply("name")).saveAsTable("t");
      rows.write().options(as.apply("insert")).insertInto("t");
      rows.writeTo("t").options(as.apply("v2")).append();
    }
    write("SELECT 9 AS n")
        .mode("overwrite")
        .option("txnAppId", "name")
        .option("txnVersion", 2)
        .saveAsTable("t");
    assertThat(rows(sql("SELECT n, count(*) FROM t GROUP BY n")))
        .containsExactly("0 | 1", "1 | 4", "2 | 4");
    assertThat(table().history(commit -> commit.actions(Action.UserMetadata.class).count()))
        .containsExactly(0L, 1L, 1L, 1L, 1L, 1L, 1L, 1L, 1L);
    assertRefused(
        () -> write("SELECT 3 n").mode("append").option("txnAppId", "a").save(path), "txnVersion");
  }

  @Test
  void whatOtherFormatsObeyIsRefusedByName() {
    create("SELECT 1 AS n");
    for (String name :
        List.of(
            "replaceUsing",
            "dataChange",
            "overwrite-mode",
            "snapshot-property.x",
            "delta.constraints.c")) {
      assertRefused(() -> write("SELECT 2 n").mode("overwrite").option(name, "n").save(path), name);
      assertRefused(() -> sql("SELECT 2").write().option(name, "n").insertInto("t"), name);
    }
    for (String name :
        List.of("readChangeFeed", "starting_version", "snapshot-id", "pathGlobFilter")) {
      assertRefused(() -> read().option(name, "1").load(path).count(), name);
      assertRefused(() -> read().option(name, "1").table("t").count(), name);
      assertRefused(
          () -> sql("CREATE TABLE u (n INT) USING colstore OPTIONS ('%s' '1')".formatted(name)),
          name);
    }
    assertRefused(
        () -> sql("CREATE TABLE u (n INT) USING colstore OPTIONS (overwriteSchema true)"),
        "overwriteSchema");
    String retention = "('delta.logRetentionDuration' = 'interval 30 days')";
    assertRefused(
        () -> sql("ALTER TABLE t SET TBLPROPERTIES " + retention), "logRetention", "retention");
    assertRefused(
        () -> sql("CREATE TABLE u (n INT) USING colstore TBLPROPERTIES " + retention),
        "logRetention");

    write("SELECT 2 n")
        .mode("append")
        .option("compression", "zstd")
        .option("dataChange", true)
        .save(path);
    sql(
        "ALTER TABLE t SET TBLPROPERTIES ('tag' = 'mine', 'delta.autoOptimize.optimizeWrite' = 'true')");
    assertThat(
            read().option("readChangeFeed", false).option("mergeSchema", true).table("t").count())
        .isEqualTo(2);
  }

  @Test
  void deltasAppendOnlyIsOurs() {
    sql("CREATE TABLE t USING colstore TBLPROPERTIES ('delta.appendOnly' = 'true') AS SELECT 1 n");
    assertKeepsTable(() -> sql("DELETE FROM t"), "append-only");
    assertKeepsTable(() -> write("SELECT 2 n").mode("overwrite").saveAsTable("t"), "append-only");
    sql("ALTER TABLE t UNSET TBLPROPERTIES ('delta.appendOnly')");
    sql("DELETE FROM t");
    assertThat(rowsOf("t")).isEmpty();
  }

  @Test
  void timeTravelIsObeyedInAnySpellingOrNamesTheSetting() {
    create("SELECT 1 AS n");
    write("SELECT 'new' AS s").mode("overwrite").saveAsTable("t");
    assertThat(rows(read().option("version_as_of", 0).load(path))).containsExactly("1");
    String created = table().history().getFirst().time().toString();
    List<Supplier<Dataset<Row>>> ways =
        List.of(
            () -> read().option("versionAsOf", 0).table("t"),
            () -> read().option("timestamp-as-of", created).table("t"),
            () -> sql("SELECT tests.t.n FROM t VERSION AS OF 0"),
            () ->
                sql(
                    "SELECT (SELECT n FROM t TIMESTAMP AS OF (SELECT timestamp('%s')))"
                        .formatted(created)));
    for (Supplier<Dataset<Row>> way : ways) {
      if (setUp == SetUp.JAR) {
        assertRefused(() -> way.get().collect(), SETTING);
      } else {
        assertThat(rows(way.get())).containsExactly("1");
      }
    }
  }

  @Test
  void missingColumnsAndFieldsAreNull() throws Exception {
    create(
        "SELECT 1 k, 'x' note, named_struct('a', 1, 'b', 2) s, array(map(1, named_struct('a', 1, 'b', 2))) l");
    String fewer =
        "SELECT array(map(1, named_struct('B', 4)), NULL) l, 2 k, named_struct('a', 3) s";
    write(fewer).mode("append").save(path);
    write(fewer).mode("append").saveAsTable("t");
    if (setUp != SetUp.JAR) {
      sql(fewer).writeTo("t").append();
    }
    assertThat(rows(sql("SELECT * FROM t WHERE k = 2")))
        .hasSize(setUp == SetUp.JAR ? 2 : 3)
        .containsOnly("2 | NULL | {3, null} | [{1 -> {null, 4}}, null]");
  }

  @Test
  void newColumnsComeWithTheirRowsOrNameTheSetting() throws Exception {
    create("SELECT 1 AS k");
    write("SELECT 2 k, 'a' a").mode("append").option("merge_schema", true).saveAsTable("t");
    sql("SELECT 3L k, 'a' a, 'b' b").write().option("mergeSchema", true).insertInto("t");
    write("SELECT 4 k, 'c' c").mode("append").withSchemaEvolution().save(path);
    assertThat(spark.table("t").schema().toDDL()).isEqualTo("k BIGINT,a STRING,b STRING,c STRING");
    assertThat(table().latest().version()).isEqualTo(3);

    List<ThrowingCallable> ways =
        List.of(
            () -> sql("SELECT 5 k, 'd' d").writeTo("t").withSchemaEvolution().append(),
            () -> sql("INSERT WITH SCHEMA EVOLUTION INTO t BY NAME SELECT 6 k, 'e' e"),
            () ->
                sql(
                    "MERGE WITH SCHEMA EVOLUTION INTO t USING (SELECT 7 k, 'f' f) s ON t.k = s.k WHEN NOT MATCHED THEN INSERT *"));
    for (ThrowingCallable way : ways) {
      if (setUp == SetUp.JAR) {
        assertKeepsTable(way, SETTING);
      } else {
        assertThatCode(way).doesNotThrowAnyException();
      }
    }
    assertThat(table().latest().version()).isEqualTo(setUp == SetUp.JAR ? 3 : 6);
    assertThat(spark.table("t").columns()).hasSize(setUp == SetUp.JAR ? 4 : 7);
  }

  @Test
  void aCharColumnIsPaddedAndCheckedWhileColumnsChange() throws Exception {
    sql("CREATE TABLE t (k INT, c CHAR(2), note STRING) USING colstore");
    write("SELECT 1 k, 'a' c").mode("append").saveAsTable("t");
    assertKeepsTable(() -> write("SELECT 1 k, 'abc' c").mode("append").saveAsTable("t"), "length");
    if (setUp != SetUp.JAR) {
      String merge =
          "MERGE WITH SCHEMA EVOLUTION INTO t USING (SELECT 4 k, '%s' c, 4 f) s ON t.k = s.k"
              + " WHEN NOT MATCHED THEN INSERT *";
      assertKeepsTable(() -> sql(merge.formatted("abc")), "length");
      assertKeepsTable(() -> sql("SELECT 2 k, 'abc' c").writeTo("t").append(), "length");
      sql("SELECT 2 k, 'b' c, 2 d").writeTo("t").option("mergeSchema", true).append();
      sql("INSERT WITH SCHEMA EVOLUTION INTO t BY NAME SELECT 3 k, 'c' c, 3 e");
      sql(merge.formatted("d"));
      assertThat(spark.table("t").columns()).containsExactly("k", "c", "note", "d", "e", "f");
    }
    assertThat(rows(sql("SELECT DISTINCT length(c) FROM t"))).containsExactly("2");
  }

  @Test
  void aMergeThatOnlyInsertsSeesPastAStaleCache() {
    sql(
        "CREATE TABLE t (k INT, v STRING) USING colstore LOCATION '%s' TBLPROPERTIES ('primaryKey' = 'k')"
            .formatted(path));
    sql("INSERT INTO t VALUES (1, 'theirs')");
    sql("DELETE FROM t");
    assertThat(spark.table("t").cache().count()).isZero();
    // Spark does not hear of this, as it would not of another process.
    table().restore(1);
    sql(
        "MERGE INTO t USING (SELECT * FROM VALUES (1, 'ours'), (2, 'ours') AS s(k, v)) s ON t.k = s.k WHEN NOT MATCHED THEN INSERT *");
    assertThat(rowsOf("t")).containsExactly("1 | theirs", "2 | ours");
  }
}
