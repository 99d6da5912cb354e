package io.colstore.spark.catalog;

import io.colstore.spark.catalog.table.TableDeclaration;
import io.colstore.spark.catalog.table.TableDescription;
import io.colstore.spark.session.StorageLocations;
import io.colstore.spark.shim.CatalogInternals;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.io.Storage;
import io.colstore.store.table.Table;
import io.colstore.store.write.commit.AppendOnly;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.Map;
import org.apache.spark.sql.catalyst.catalog.CatalogTable;
import org.apache.spark.sql.catalyst.catalog.CatalogTableType;
import org.apache.spark.sql.catalyst.catalog.CatalogUtils;
import org.apache.spark.sql.connector.catalog.TableCatalog;
import org.apache.spark.sql.connector.expressions.Transform;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.jspecify.annotations.Nullable;
import scala.jdk.javaapi.CollectionConverters;

/**
 * A table as Spark's default catalog records it. The entry says where the table lies. Its copy of
 * the columns is for other tools to show: the table's directory has the last word.
 */
public record CatalogEntry(
    StructType schema, Transform[] layout, CaseInsensitiveStringMap options) {
  /** On each entry that holds nothing which the table lacks. Release 1 made entries without it. */
  static final String COMPLETE = "colstore.definedByTable";

  /** Whether these are a catalog's properties, and not a reader's or a writer's options. */
  public static boolean isEntry(CaseInsensitiveStringMap options) {
    return TableDeclaration.isColstore(options.getOrDefault(TableCatalog.PROP_PROVIDER, ""));
  }

  public static boolean isEntry(CatalogTable table) {
    return table.provider().exists(TableDeclaration::isColstore);
  }

  public static CatalogEntry of(CatalogTable table) {
    Map<String, String> properties = new HashMap<>(CollectionConverters.asJava(table.properties()));
    properties.put("path", CatalogUtils.URIToString(table.location()));
    properties.put(
        TableCatalog.PROP_IS_MANAGED_LOCATION,
        Boolean.toString(table.tableType().equals(CatalogTableType.MANAGED())));
    return new CatalogEntry(
        table.schema(),
        CatalogInternals.partitioning(table),
        new CaseInsensitiveStringMap(properties));
  }

  TableLocation place() {
    boolean managed =
        options.getBoolean(
            TableCatalog.PROP_IS_MANAGED_LOCATION,
            !options.containsKey(TableCatalog.PROP_LOCATION));
    return new TableLocation(StorageLocations.of(options), managed);
  }

  /** Refuses if the table is append-only. One that cannot be read may be replaced. */
  public void checkMayReplace() {
    Storage storage = place().storage();
    Snapshot latest;
    try {
      latest = Table.at(storage).latest();
    } catch (ColstoreException | UncheckedIOException _) {
      return;
    }
    AppendOnly.checkMayChange(storage, latest);
  }

  /** Null for an entry that this release made or has changed. */
  @Nullable ReleaseOneEntry releaseOne() {
    return options.containsKey(COMPLETE)
        ? null
        : new ReleaseOneEntry(new TableDeclaration(schema, layout, options), place());
  }

  /** DROP TABLE loads the table too, so a fault in its files is left for queries to report. */
  public SessionTable load() {
    ManagedFiles.watch();
    TableLocation place = place();
    ReleaseOneEntry older = releaseOne();
    try {
      Snapshot latest = older == null ? Table.at(place.storage()).latest() : older.open();
      TableDefinition shown = older == null ? latest.definition() : older.over(latest.definition());
      TableDescription shape = NamedTable.shape(place, shown);
      Map<String, String> properties = new HashMap<>(shape.properties());
      properties.put(TableCatalog.PROP_LOCATION, options.get("path"));
      properties.computeIfAbsent(TableCatalog.PROP_OWNER, options::get);
      return new SessionTable(
          place.storage(),
          new TableDescription(shape.schema(), latest.definition(), properties),
          latest.version(),
          older == null ? null : older.overwriteMode());
    } catch (ColstoreException | UncheckedIOException _) {
      return new SessionTable(place.storage(), TableDescription.declared(schema), -1, null);
    }
  }
}
