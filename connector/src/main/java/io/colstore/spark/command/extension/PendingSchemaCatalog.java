package io.colstore.spark.command.extension;

import io.colstore.spark.catalog.table.SparkTable;
import io.colstore.spark.catalog.table.StatementTable;
import io.colstore.spark.shim.ScalaCalls;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.connector.catalog.Identifier;
import org.apache.spark.sql.connector.catalog.Table;
import org.apache.spark.sql.connector.catalog.TableCatalog;
import org.apache.spark.sql.connector.catalog.TableChange;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import scala.Option;

/**
 * The catalog of one statement's target. Spark evolves a schema by altering the table while it
 * analyses; this only notes the changes, so that they are committed with the rows or not at all.
 */
final class PendingSchemaCatalog implements TableCatalog {
  private final String name;
  private StatementTable table;

  private PendingSchemaCatalog(String name, StatementTable table) {
    this.name = name;
    this.table = table;
  }

  /** The relation, with such a catalog. */
  static DataSourceV2Relation of(DataSourceV2Relation relation, SparkTable table) {
    if (relation.catalog().isEmpty()) {
      return relation;
    }
    var catalog =
        new PendingSchemaCatalog(relation.catalog().get().name(), StatementTable.of(table));
    return ScalaCalls.copy(
        relation, Map.of("table", catalog.table, "catalog", Option.apply(catalog)));
  }

  @Override
  public Table loadTable(Identifier target) {
    return table;
  }

  @Override
  public Table alterTable(Identifier target, TableChange... changes) {
    table = table.evolve(List.of(changes));
    return table;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public void initialize(String name, CaseInsensitiveStringMap options) {
    throw onlyForOneTable();
  }

  @Override
  public Identifier[] listTables(String[] namespace) {
    throw onlyForOneTable();
  }

  @Override
  public boolean dropTable(Identifier target) {
    throw onlyForOneTable();
  }

  @Override
  public void renameTable(Identifier from, Identifier to) {
    throw onlyForOneTable();
  }

  private static UnsupportedOperationException onlyForOneTable() {
    return new UnsupportedOperationException("This catalog only evolves one table's schema.");
  }
}
