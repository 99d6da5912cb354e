package io.colstore.spark.compatibility;

import static org.apache.spark.sql.functions.expr;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.store.ColstoreTable;
import io.colstore.store.Where;
import java.nio.file.Files;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Opens and changes the tables that release 1 stored at paths and in a warehouse. */
class ReleaseOneTablesTest extends ReleaseOneFiles {
  @Override
  protected String catalog() {
    return "colstore";
  }

  /** Spark casts no geometry or geography to a string. */
  private static List<String> printed(Dataset<Row> types) {
    return rows(
        types
            .selectExpr("*", "hex(st_asbinary(shape))", "hex(st_asbinary(place))")
            .drop("shape", "place"));
  }

  @Test
  void everyTypeIsReadFromASegmentAndTheDeltaAndIsMerged() throws Exception {
    Dataset<Row> written = sql(Files.readString(directory.resolve("types.sql")));
    String table = "lake.`%s/types`".formatted(path);
    assertThat(spark.table(table).schema().toDDL())
        .isEqualTo(written.schema().asNullable().toDDL());
    assertThat(rows(sql("SELECT kind, rows, deleted_rows FROM " + table + ".segments")))
        .containsExactly("delta | 20 | 1", "main | 300 | 1");
    assertThat(printed(spark.table(table))).isEqualTo(printed(written.where("id % 300 <> 7")));
    assertThat(rows(sql("SELECT id FROM " + table + " WHERE text = 'größe 7' AND i32 = 0")))
        .containsExactly("133", "196", "259", "70");

    written.where("id = 7").writeTo(table).overwrite(expr("id = 8"));
    sql("CALL lake.system.merge('%s/types', true)".formatted(path));
    assertThat(printed(spark.table(table))).isEqualTo(printed(written.where("id NOT IN (8, 307)")));
    assertThat(faults(path + "/types")).isEmpty();
  }

  @Test
  void aVectorOfMllibReadsAsItsStorageWithoutThatLibrary() {
    assertThat(rows(read().load(path + "/vectors"))).containsExactly("{1, null, null, [1.0, 2.0]}");
  }

  @Test
  void namespacesAndNamesAreKept() {
    assertThat(rows(sql("SHOW NAMESPACES IN lake")))
        .containsExactly("`größe & co`", "default", "shop");
    assertThat(rows(sql("DESCRIBE NAMESPACE EXTENDED lake.shop")))
        .contains("Comment | The shop", "Properties | ((team,sales))");
    assertThat(rows(sql("SHOW TABLES IN lake.shop").select("tableName")))
        .containsExactly("events", "linked", "orders");

    sql("ALTER NAMESPACE lake.shop SET PROPERTIES ('floor' = '2')");
    assertThat(rows(sql("DESCRIBE NAMESPACE EXTENDED lake.shop")))
        .contains("Properties | ((floor,2), (team,sales))");
    sql("ALTER TABLE lake.`Größe & co`.`50% off` RENAME TO shop.sale");
    assertThat(rows(spark.table("lake.shop.sale"))).containsExactly("1");
  }

  @Test
  void aLinkedTableKeepsItsFilesThroughRenameAndDrop() {
    sql("ALTER TABLE lake.shop.linked RENAME TO shop.renamed");
    sql("INSERT INTO lake.shop.renamed VALUES (2)");
    sql("DROP TABLE lake.shop.renamed");
    assertThat(rows(read().load(path + "/linked"))).containsExactly("1", "2");
  }

  @Test
  void keysConstraintsDefaultsAndAlteredColumnsHold() {
    sql("USE lake.shop");
    assertThat(rows(sql("SELECT id, old, gone FROM orders VERSION AS OF 1")))
        .containsExactly("1 | 10 | 0", "2 | 20 | 0", "3 | 30 | 0");
    assertThat(rows(sql("SELECT id, amount, state FROM orders")))
        .containsExactly("1 | 10 | open", "2 | 21 | paid");
    assertThat(rows(sql("DESCRIBE EXTENDED orders")))
        .contains("amount | bigint | NULL", "Comment | All orders | ")
        .anyMatch(line -> line.matches("code .* Padded"));
    assertThatThrownBy(() -> sql("INSERT INTO orders (id) VALUES (0)"))
        .hasMessageContaining("positive");

    sql("INSERT INTO orders (id, revision, code) VALUES (1, 6, 'new'), (2, 5, 'old')");
    assertThat(rows(spark.table("orders")))
        .containsExactly("1 | 6 | new | none | NULL | open", "2 | 6 | b   | y | 21 | paid");
    sql("DROP INDEX by_note ON orders");
    assertThat(faults(path + "/lake/shop/orders")).isEmpty();
  }

  @Test
  void aNewRowFallsIntoTheSamePartitionAsAStoredOne() throws Exception {
    sql("SELECT 1L AS user_id, timestamp_seconds(120001) AS ts, 'NO' AS country")
        .writeTo("lake.shop.events")
        .overwritePartitions();
    assertThat(rows(sql("SELECT unix_seconds(ts) FROM lake.shop.events")))
        .containsExactly("0", "120001", "150000", "30000", "60000", "90000");
    assertThat(rows(sql("SELECT unix_seconds(ts) FROM lake.shop.events WHERE user_id = 2")))
        .containsExactly("150000", "60000");
  }

  @ParameterizedTest
  @ValueSource(strings = {"lake.default.own", "spark_catalog.stored.own"})
  void ownPropertiesThatSpellSettingsStayNotes(String table) {
    sql("INSERT INTO %s VALUES (1, 'd'), (1, 'a')".formatted(table));
    sql("UPDATE %s SET id = 1 WHERE name = 'c'".formatted(table));
    sql("DELETE FROM %s WHERE name = 'b'".formatted(table));
    sql("ALTER TABLE %s SET TBLPROPERTIES ('team' = 'sales')".formatted(table));
    sql("CALL lake.system.merge('%s', true)".formatted(table));
    assertThat(rows(spark.table(table))).containsExactly("1 | a", "1 | a", "1 | c", "1 | d");

    sql("INSERT OVERWRITE %s VALUES (2, 'e'), (2, 'f'), (2, 'g')".formatted(table));
    sql("DELETE FROM %s WHERE name = 'e'".formatted(table));
    assertThat(rows(spark.table(table))).containsExactly("2 | f", "2 | g");
    assertThat(rows(sql("SHOW TBLPROPERTIES " + table)))
        .contains(
            "primary_key | id",
            "sort-key | no such column",
            "auto_merge | sometimes",
            "appendOnly | true",
            "delta.appendOnly | true",
            "rowStore | Oslo")
        .noneMatch(property -> property.matches("(primaryKey|sortKey|autoMerge) .*"));
  }

  @Test
  void ownPropertiesStayNotesByPathAndInTheJavaApi() {
    String own = path + "/lake/default/own";
    write("SELECT * FROM VALUES (2, 'e'), (2, 'f'), (2, 'g') AS t(id, name)")
        .mode("overwrite")
        .save(own);
    ColstoreTable table = ColstoreTable.open(directory.resolve(own));
    table.delete(Where.equal("name", "e"));
    assertThat(rows(read().load(own))).containsExactly("2 | f", "2 | g");
    assertThat(table.properties())
        .containsEntry("primary_key", "id")
        .containsEntry("appendOnly", "true")
        .doesNotContainKey("primaryKey");
  }
}
