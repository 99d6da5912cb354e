package io.colstore.spark.catalog;

import io.colstore.spark.session.StorageLocations;
import io.colstore.spark.shim.SessionInternals;
import io.colstore.store.table.Table;
import java.util.Collections;
import java.util.Set;
import java.util.WeakHashMap;
import org.apache.spark.sql.catalyst.catalog.CatalogTable;
import org.apache.spark.sql.catalyst.catalog.CatalogTableType;
import org.apache.spark.sql.catalyst.catalog.CatalogUtils;
import org.apache.spark.sql.catalyst.catalog.DropDatabasePreEvent;
import org.apache.spark.sql.catalyst.catalog.DropTablePreEvent;
import org.apache.spark.sql.catalyst.catalog.ExternalCatalog;
import org.apache.spark.sql.catalyst.catalog.ExternalCatalogEvent;
import org.apache.spark.sql.catalyst.catalog.ExternalCatalogEventListener;
import org.apache.spark.sql.catalyst.catalog.ExternalCatalogWithListener;
import org.apache.spark.sql.catalyst.catalog.RenameTablePreEvent;
import scala.jdk.javaapi.CollectionConverters;

/**
 * Ends the maintenance of a managed table before Spark's default catalog deletes or moves its
 * directory. A merge that ran on would make the directory again, and so block the next table of
 * that name.
 */
record ManagedFiles(ExternalCatalog catalog) implements ExternalCatalogEventListener {
  private static final Set<ExternalCatalog> WATCHED =
      Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));

  /** Listens to the active session's catalog, unless that is being done. */
  static void watch() {
    ExternalCatalogWithListener catalog = SessionInternals.active().externalCatalog();
    if (WATCHED.add(catalog)) {
      catalog.addListener(new ManagedFiles(catalog));
    }
  }

  @Override
  public void onEvent(ExternalCatalogEvent event) {
    switch (event) {
      case DropTablePreEvent drop -> endMaintenance(drop.database(), drop.name());
      case RenameTablePreEvent rename -> endMaintenance(rename.database(), rename.name());
      case DropDatabasePreEvent drop when catalog.databaseExists(drop.database()) ->
          CollectionConverters.asJava(catalog.listTables(drop.database()))
              .forEach(table -> endMaintenance(drop.database(), table));
      default -> {}
    }
  }

  private void endMaintenance(String database, String name) {
    if (!catalog.tableExists(database, name)) {
      return;
    }
    CatalogTable table = catalog.getTable(database, name);
    if (table.tableType().equals(CatalogTableType.MANAGED()) && CatalogEntry.isEntry(table)) {
      Table.at(StorageLocations.of(CatalogUtils.URIToString(table.location()))).whileIdle(() -> {});
    }
  }
}
