package io.colstore.spark.catalog.source;

import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.spark.testing.SparkTest;
import io.colstore.store.io.LocalStorage;
import io.colstore.store.table.Table;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;

class DefaultCatalogTest extends SparkTest {
  private String location() {
    return " LOCATION '" + path + "'";
  }

  private Path directoryOf(String table) {
    return Path.of(
        sql("DESCRIBE EXTENDED " + table)
            .where("col_name = 'Location'")
            .first()
            .getString(1)
            .replace("file:", ""));
  }

  private Map<String, String> stored(String table) {
    return Table.at(new LocalStorage(directoryOf(table))).latest().definition().properties();
  }

  @Test
  void propertiesReachTheTableButUnknownOptionsDoNot() {
    sql(
        "CREATE TABLE t (a INT, b INT) USING colstore OPTIONS (segmentRows 5, token 'secret') CLUSTER BY (b) TBLPROPERTIES ('team' = 'ops', 'INDEX' = 'a')");
    assertThat(stored("t"))
        .isEqualTo(Map.of("segmentRows", "5", "sortKey", "b", "team", "ops", "index", "a"));
    assertThat(rows(sql("SHOW TBLPROPERTIES t"))).contains("team | ops", "sortKey | b");
  }

  @Test
  void aBadCreateChangesNothing() {
    for (String where : List.of("", location())) {
      String create = "CREATE TABLE t (a INT) USING colstore" + where;
      assertRefused(() -> sql(create + " TBLPROPERTIES ('sortKey' = 'z')"), "`z`");
      assertRefused(() -> sql(create + " OPTIONS (deltaRows 'few')"), "deltaRows", "few");
      assertRefused(() -> sql(create + " PARTITIONED BY (p ARRAY<INT>)"), "partitioned");
    }
    assertRefused(() -> sql("CREATE TABLE t USING colstore"), "columns");
    assertRefused(() -> sql("CREATE TABLE t USING colstore" + location()), "PATH_NOT_FOUND");
    assertThat(spark.catalog().tableExists("t")).isFalse();
  }

  @Test
  void aTableAtALocationIsAdoptedAndOutlivesItsName() {
    write("SELECT 1 AS n").option("sortKey", "n").save(path);
    assertRefused(
        () -> sql("CREATE TABLE t (n STRING) USING colstore" + location()), "n INT", "n STRING");
    assertRefused(
        () -> sql("CREATE TABLE t USING colstore TBLPROPERTIES ('sortKey' = '')" + location()),
        "sortKey");
    sql("CREATE TABLE t USING colstore" + location());
    sql("INSERT INTO t VALUES (2)");
    assertThat(rows(load())).containsExactly("1", "2");
    write("SELECT 'x' AS s").mode("overwrite").option("overwriteSchema", true).save(path);
    assertThat(rows(sql("SELECT s FROM t"))).containsExactly("x");
    sql("DROP TABLE t");
    assertThat(rows(load())).containsExactly("x");
  }

  @Test
  void anExternalTableWhoseFilesAreGoneFailsQueriesAndCanBeDropped() throws IOException {
    sql("CREATE TABLE t (n INT) USING colstore" + location());
    assertThat(rows(load())).isEmpty();
    Files.move(directory, directory.resolveSibling("moved"));
    assertRefused(() -> spark.table("t").count(), path);
    assertRefused(() -> sql("INSERT INTO t VALUES (1)"), path);
    sql("DROP TABLE t");
    assertThat(directory).doesNotExist();
  }

  @Test
  void dataFramesAreSavedAsTables() {
    write("SELECT 1 AS a, 'x' AS b").option("sortKey", "b").saveAsTable("t");
    assertThat(stored("t")).isEqualTo(Map.of("sortKey", "b"));
    write("SELECT 'y' AS b, 2 AS a").mode("append").clusterBy("b").saveAsTable("t");
    sql("SELECT 3, 'z'").write().insertInto("t");
    assertThat(rows(spark.table("t"))).containsExactly("1 | x", "2 | y", "3 | z");
    spark.conf().set("spark.sql.sources.partitionOverwriteMode", "dynamic");
    write("SELECT 4, 'w'").mode("overwrite").insertInto("t");
    assertThat(rows(spark.table("t"))).containsExactly("4 | w");
    write("SELECT true AS other").mode("overwrite").saveAsTable("t");
    assertThat(rows(spark.table("t"))).containsExactly("true");
    Path managed = directoryOf("t");
    sql("DROP TABLE t");
    assertThat(managed).doesNotExist();
  }

  @Test
  void aDropInMidMergeLeavesNoDirectory() {
    for (String drop : List.of("DROP TABLE t", "DROP NAMESPACE tests CASCADE")) {
      sql(
          "CREATE TABLE t (k BIGINT) USING colstore TBLPROPERTIES ('sortKey' = 'k', 'segmentRows' = '10', 'deltaRows' = '0')");
      Path managed = directoryOf("t");
      Table table = Table.at(new LocalStorage(managed));
      sql("INSERT INTO t SELECT /*+ REPARTITION(8) */ id FROM range(1000)");
      for (int waited = 0; table.latest().version() < 2; waited++) {
        assertThat(waited).as("milliseconds until a merge commits").isLessThan(60_000);
        LockSupport.parkNanos(1_000_000);
      }
      sql(drop);
      table.awaitMerges();
      assertThat(managed).doesNotExist();
    }
  }

  @Test
  void aViewOfAPathTakesInserts() {
    write("SELECT 1 AS n").save(path);
    sql("CREATE TEMPORARY VIEW v USING colstore OPTIONS (path '" + path + "')");
    sql("INSERT INTO v VALUES (2)");
    sql("INSERT OVERWRITE v SELECT n * 10 FROM v");
    assertThat(rows(load())).containsExactly("10", "20");
  }
}
