package io.colstore.spark.catalog;

import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.spark.ColstoreCatalog;
import io.colstore.spark.testing.Sessions;
import io.colstore.spark.testing.SparkTest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.classic.Dataset;
import org.junit.jupiter.api.Test;

class CatalogTest extends SparkTest {
  @Override
  protected String catalog() {
    return "colstore";
  }

  /** Declares a catalog by hand, with the test's path as its warehouse. */
  private void useOwnWarehouse() {
    spark = Sessions.fresh("spark_catalog");
    spark.conf().set("spark.sql.catalog.own", ColstoreCatalog.class.getName());
    spark.conf().set("spark.sql.catalog.own.warehouse", path);
    sql("USE own");
  }

  private List<String> tables(String namespace) {
    return rows(sql("SHOW TABLES IN " + namespace).select("tableName"));
  }

  @Test
  void everyNameStaysTextInsideTheWarehouse() {
    useOwnWarehouse();
    List<String> names =
        List.of("..", ".", "../../up", "/abs", "a.b", "a%2eb", "café au+lait", "_catalog", "c:\\d");
    sql("CREATE NAMESPACE own.`../out`");
    for (String name : names) {
      sql("CREATE TABLE own.`../out`.`%s` (n INT)".formatted(name));
    }
    sql("INSERT INTO own.`../OUT`.`CAFÉ au+lait` VALUES (1)");
    assertThat(rows(sql("SELECT * FROM own.`../out`.`café au+lait`"))).containsExactly("1");
    assertThat(tables("own.`../out`")).containsExactlyInAnyOrderElementsOf(names);
    assertThat(directory.getParent().toFile().list()).containsExactly("table");
    assertRefused(() -> sql("CREATE TABLE " + "x".repeat(300) + " (n INT)"), "too long");
    assertRefused(() -> sql("CREATE TABLE `` (n INT)"), "empty");
    sql("DROP NAMESPACE own.`../out` CASCADE");
    assertThat(directory).isEmptyDirectory();
  }

  @Test
  void namespacesKeepPropertiesAndLeaveOtherFilesAlone() throws IOException {
    useOwnWarehouse();
    sql("CREATE NAMESPACE Shop WITH PROPERTIES ('team' = 'a=é')");
    sql("ALTER NAMESPACE shop SET PROPERTIES ('floor' = '2')");
    sql("CREATE TABLE shop.t AS SELECT 1 AS n");
    assertThat(rows(sql("SHOW NAMESPACES IN own"))).containsExactly("default", "shop");
    assertThat(rows(sql("DESCRIBE NAMESPACE EXTENDED shop")))
        .contains("Properties | ((floor,2), (team,a=é))");
    assertRefused(() -> sql("CREATE NAMESPACE shop"), "SCHEMA_ALREADY_EXISTS");
    assertRefused(() -> sql("CREATE NAMESPACE shop.inner"), "nest");
    assertRefused(() -> sql("CREATE TABLE nowhere.t (n INT)"), "SCHEMA_NOT_FOUND");
    assertRefused(() -> sql("DROP NAMESPACE shop"), "SCHEMA_NOT_EMPTY");
    Path foreign = Files.writeString(directory.resolve("shop/t/notes.txt"), "mine");
    sql("DROP NAMESPACE shop CASCADE");
    assertThat(files()).containsExactly(foreign);
    assertThat(rows(sql("SHOW NAMESPACES IN own"))).containsExactly("default");
  }

  @Test
  void aFailedCreationOrReplacementChangesNothing() {
    useOwnWarehouse();
    sql("CREATE TABLE t AS SELECT 1 AS n");
    String failing = " AS SELECT assert_true(id < 5, 'no good') AS v FROM range(9)";
    assertRefused(() -> sql("CREATE TABLE u" + failing), "no good");
    assertRefused(() -> sql("REPLACE TABLE t" + failing), "no good");
    assertRefused(() -> sql("CREATE TABLE u (n INT) USING csv"), "csv");
    assertRefused(() -> sql("CREATE TABLE u (n INT) USING my_colstore"), "my_colstore");
    assertThat(tables("default")).containsExactly("t");
    sql(
        "CREATE OR REPLACE TABLE t USING io.colstore.spark.ColstoreSource AS SELECT n + 1 AS m FROM t");
    assertThat(rows(sql("SELECT m FROM own.t"))).containsExactly("2");
    assertThat(rows(sql("SELECT n FROM t VERSION AS OF 0"))).containsExactly("1");
  }

  @Test
  void aRenamedTableKeepsItsRowsAndFreesItsName() {
    sql("CREATE TABLE a AS SELECT 1 AS n");
    sql("ALTER TABLE a RENAME TO colstore.tests.B");
    sql("CREATE TABLE a AS SELECT 2 AS n");
    assertRefused(() -> sql("ALTER TABLE a RENAME TO b"), "ALREADY_EXISTS");
    assertRefused(() -> sql("ALTER TABLE a RENAME TO nowhere.b"), "SCHEMA_NOT_FOUND");
    assertThat(rows(sql("SELECT a.n, b.n FROM a, b"))).containsExactly("2 | 1");
  }

  @Test
  void aTableAtALocationOutlivesItsNames() {
    sql("CREATE TABLE a LOCATION '" + path + "' AS SELECT 1 AS n");
    assertRefused(() -> sql("CREATE TABLE b LOCATION '" + path + "' AS SELECT 2 AS n"), "exists");
    sql("CREATE TABLE b LOCATION '" + path + "'");
    sql("ALTER TABLE b RENAME TO c");
    sql("INSERT INTO c VALUES (2)");
    assertThat(tables("tests")).containsExactly("a", "c");
    sql("DROP TABLE a PURGE");
    sql("DROP NAMESPACE tests CASCADE");
    assertThat(rows(load())).containsExactly("1", "2");
  }

  @Test
  void aPathNamesATable() {
    String table = "colstore.`" + path + "`";
    sql("CREATE TABLE " + table + " (n INT)");
    sql("INSERT INTO " + table + " VALUES (1), (2)");
    sql("DELETE FROM " + table + " WHERE n = 1");
    sql("CALL colstore.system.merge('" + path + "')");
    assertThat(rows(sql("SELECT kind, rows FROM " + table + ".segments")))
        .containsExactly("main | 1");
    assertRefused(() -> sql("DROP TABLE " + table), "PURGE");
    sql("DROP TABLE " + table + " PURGE");
    assertThat(directory).doesNotExist();
  }

  @Test
  void showCreateTableMakesTheSameTable() {
    sql(
        "CREATE TABLE t (id INT NOT NULL COMMENT 'key', `a b` VARCHAR(3) DEFAULT 'x', CONSTRAINT positive CHECK (id > 0)) CLUSTER BY (`a b`) COMMENT 'things' TBLPROPERTIES ('primaryKey' = 'id', 'gone' = '1')");
    sql("ALTER TABLE t SET TBLPROPERTIES ('team' = 'ops', 'SEGMENTROWS' = '9')");
    sql("ALTER TABLE t UNSET TBLPROPERTIES ('gone')");
    assertThat(rows(sql("SHOW TBLPROPERTIES t")))
        .containsExactly("primaryKey | id", "segmentRows | 9", "sortKey | `a b`", "team | ops");
    String statement = sql("SHOW CREATE TABLE t").first().getString(0);
    assertThat(statement).contains("VARCHAR(3)", "DEFAULT 'x'", "CHECK (id > 0)", "'things'");
    sql("DROP TABLE t");
    sql(statement);
    assertThat(sql("SHOW CREATE TABLE t").first().getString(0)).isEqualTo(statement);
  }

  @Test
  void cachesFollowChangesAndTellANewTableFromTheOld() {
    sql("CREATE TABLE t AS SELECT 1 AS n");
    Dataset<Row> kept = spark.table("t");
    sql("CACHE TABLE t");
    sql("UPDATE t SET n = 2");
    assertThat(rows(kept)).containsExactly("2");
    sql("ALTER TABLE t ADD COLUMN m INT");
    sql("CALL colstore.system.restore('t', 0)");
    assertThat(rows(spark.table("t"))).containsExactly("1");
    sql("DROP TABLE t");
    sql("CREATE TABLE t AS SELECT 3 AS n");
    assertThat(rows(spark.table("t"))).containsExactly("3");
    assertRefused(kept::count, "TABLE_ID_MISMATCH");
  }

  @Test
  void theUsersOwnSettingWins() {
    spark = spark.newSession();
    spark.conf().set("spark.sql.catalog.colstore", "com.example.Other");
    assertRefused(() -> sql("SHOW NAMESPACES IN colstore"), "com.example.Other");
  }
}
