package io.colstore.spark.command.extension;

import io.colstore.spark.catalog.CatalogEntry;
import io.colstore.spark.catalog.table.DataFrameWriterOptions;
import org.apache.spark.sql.catalyst.analysis.NoSuchTableException;
import org.apache.spark.sql.connector.catalog.CatalogPlugin;
import org.apache.spark.sql.connector.catalog.DelegatingCatalogExtension;
import org.apache.spark.sql.connector.catalog.Identifier;
import org.apache.spark.sql.connector.catalog.Table;
import org.apache.spark.sql.connector.catalog.V1Table;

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
    return table instanceof V1Table entry && CatalogEntry.isEntry(entry.v1Table())
        ? DataFrameWriterOptions.target(CatalogEntry.of(entry.v1Table()).load())
        : table;
  }
}
