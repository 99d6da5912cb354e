package io.colstore.spark.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** Opens and changes the tables that release 1 registered in a Hive metastore. */
@ParameterizedClass
@ValueSource(booleans = {false, true})
class ReleaseOneDefaultCatalogTest extends ReleaseOneFiles {
  @Parameter boolean extension;

  @Override
  protected String catalog() {
    return extension ? "colstore" : "spark_catalog";
  }

  @BeforeEach
  void useTheEntries() {
    sql("USE spark_catalog.stored");
  }

  /** The rows of a table after one is added whose id it has. */
  private List<String> afterInsert(String table) {
    sql("INSERT INTO %s VALUES (1, 'c')".formatted(table));
    return rows(spark.table(table));
  }

  @Test
  void aManagedTableKeepsItsKeyAndGoesWithItsName() {
    assertThat(afterInsert("managed")).containsExactly("1 | c", "2 | b");
    assertThat(rows(sql("SHOW TBLPROPERTIES managed")))
        .contains("primaryKey | id", "sortKey | name", "team | sales");
    sql("DROP TABLE managed");
    assertThat(directory.resolve("stored.db/managed")).doesNotExist();
  }

  @Test
  void anExternalTableOutlivesItsName() {
    sql("UPDATE external SET name = 'c' WHERE id = 2");
    sql("DROP TABLE external");
    assertThat(rows(read().load(path + "/external"))).containsExactly("1 | a", "2 | c");
  }

  /** The entry of the adopted table does not know that it has partitions. */
  @Test
  void partitionsAreKept() throws Exception {
    for (String table : List.of("partitioned", "adopted")) {
      sql("SELECT 1 AS id, 'a' AS name UNION ALL SELECT 3, 'c'")
          .writeTo(table)
          .overwritePartitions();
      assertThat(rows(spark.table(table).select("id"))).as(table).containsExactly("1", "2", "3");
    }
  }

  @Test
  void aCommentAndADefaultThatOnlyTheEntryHasHoldAndItsKeyDoesNot() {
    sql("INSERT INTO altered (id) VALUES (1)");
    assertThat(rows(spark.table("altered"))).containsExactly("1 | a", "1 | second", "2 | b");
    assertThat(rows(sql("DESCRIBE altered"))).contains("id | int | Only in the catalog");
    assertThat(rows(sql("SHOW TBLPROPERTIES altered"))).contains("team | sales");

    sql("ALTER TABLE altered ALTER COLUMN name COMMENT 'Later'");
    sql("INSERT INTO altered (id) VALUES (2)");
    assertThat(rows(sql("SELECT name FROM altered WHERE id = 2"))).containsExactly("b", "second");
    assertThat(rows(sql("DESCRIBE altered")))
        .contains("id | int | Only in the catalog", "name | string | Later");
  }

  @Test
  void aColumnThatOnlyTheDirectoryHasIsThere() {
    assertThat(afterInsert("widened")).containsExactly("1 | a", "1 | c", "2 | b");
  }

  @Test
  void optionsThatWereNotObeyedStaySo() {
    sql("DELETE FROM optioned WHERE id = 2");
    assertThat(afterInsert("optioned")).containsExactly("1 | a", "1 | c");
    assertThat(rows(sql("SHOW TBLPROPERTIES optioned"))).contains("sortKey | id");
  }

  @Test
  void aTableThatWasNeverLoadedIsMadeAsItWasDeclared() {
    assertThat(directory.resolve("stored.db/unloaded")).isEmptyDirectory();
    assertThat(spark.table("unloaded").count()).isZero();
    sql("INSERT INTO unloaded VALUES (1, 'a')");
    assertThat(afterInsert("unloaded")).containsExactly("1 | c");

    sql("INSERT INTO unloaded_own VALUES (1, 'a'), (2, 'b')");
    sql("DELETE FROM unloaded_own WHERE id = 2");
    assertThat(afterInsert("unloaded_own")).containsExactly("1 | a", "1 | c");
  }
}
