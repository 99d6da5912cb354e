package io.colstore.spark.command.extension;

import io.colstore.spark.catalog.CatalogEntry;
import io.colstore.spark.catalog.table.DataFrameWriterOptions;
import io.colstore.spark.shim.CatalogInternals;
import org.apache.spark.sql.catalyst.analysis.NoSuchTableException;
import org.apache.spark.sql.catalyst.catalog.CatalogTable;
import org.apache.spark.sql.connector.catalog.CatalogPlugin;
import org.apache.spark.sql.connector.catalog.DelegatingCatalogExtension;
import org.apache.spark.sql.connector.catalog.Identifier;
import org.apache.spark.sql.connector.catalog.Table;

/**
 * Spark's own default catalog, for use beneath another one such as Delta Lake's. In that place
 * Spark stops asking sources for their tables, so this asks colstore. Other formats pass through.
 */
final class SourceLookupCatalog extends DelegatingCatalogExtension {
  SourceLookupCatalog(CatalogPlugin builtIn) {
    setDelegateCatalog(builtIn);
  }

  @Override
  public Table loadTable(Identifier name) throws NoSuchTableException {
    Table table = super.loadTable(name);
    CatalogTable entry = CatalogInternals.entryOf(table);
    return entry != null && CatalogEntry.isEntry(entry)
        ? DataFrameWriterOptions.target(CatalogEntry.of(entry).load())
        : table;
  }
}
