package io.colstore.spark.catalog;

import io.colstore.spark.catalog.table.TableDescription;
import io.colstore.spark.convert.SparkErrors;
import io.colstore.spark.session.StorageLocations;
import io.colstore.spark.shim.CatalogInternals;
import io.colstore.spark.shim.ScalaCalls;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.table.Table;
import java.net.URI;
import java.util.HashMap;
import java.util.Map;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.catalyst.TableIdentifier;
import org.apache.spark.sql.catalyst.analysis.NoSuchDatabaseException;
import org.apache.spark.sql.catalyst.analysis.NoSuchTableException;
import org.apache.spark.sql.catalyst.catalog.CatalogStorageFormat;
import org.apache.spark.sql.catalyst.catalog.CatalogTable;
import org.apache.spark.sql.catalyst.catalog.CatalogTable$;
import org.apache.spark.sql.catalyst.catalog.CatalogTableType;
import org.apache.spark.sql.catalyst.catalog.SessionCatalog;
import org.apache.spark.sql.connector.catalog.Identifier;
import org.apache.spark.sql.connector.catalog.TableCatalog;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import scala.Option;
import scala.jdk.javaapi.CollectionConverters;

/**
 * Reads and writes the entries of Spark's default catalog, in memory or in a Hive metastore. They
 * name no partition columns, since a metastore would move those to the end and bar their change.
 */
public record SessionEntries(SessionCatalog catalog) {
  private static final Logger LOG = LoggerFactory.getLogger(SessionEntries.class);

  static TableIdentifier identifier(Identifier name) {
    return CatalogInternals.v1Name(name);
  }

  /** The entry of a table of any format, or of a view; null if there is none. */
  public @Nullable CatalogTable find(Identifier name) {
    try {
      return catalog.tableExists(identifier(name))
          ? catalog.getTableMetadata(identifier(name))
          : null;
    } catch (NoSuchTableException | NoSuchDatabaseException droppedMeanwhile) {
      return null;
    }
  }

  /** Where a LOCATION leads. A relative one starts at the database's directory. */
  public URI resolve(Identifier name, String location) {
    Path path = new Path(location);
    Path home = new Path(catalog.defaultTablePath(identifier(name)));
    return (path.isAbsolute() || path.toUri().getScheme() != null
            ? path
            : new Path(home.getParent(), path))
        .toUri();
  }

  /** The entry that a new table will get. Refuses a name or a directory that cannot be used. */
  CatalogTable plan(Identifier name, Map<String, String> properties) {
    if (!name.name().matches("\\w+")) {
      throw SparkErrors.invalidName(name.name());
    }
    String location = properties.get(TableCatalog.PROP_LOCATION);
    CatalogStorageFormat storage =
        ScalaCalls.copy(
            CatalogStorageFormat.empty(),
            Map.of(
                "locationUri",
                Option.apply(
                    location == null
                        ? catalog.defaultTablePath(identifier(name))
                        : resolve(name, location))));
    var bare =
        (CatalogTable)
            ScalaCalls.withDefaults(
                CatalogTable$.MODULE$,
                "apply",
                identifier(name),
                location == null ? CatalogTableType.MANAGED() : CatalogTableType.EXTERNAL(),
                storage,
                new StructType(),
                Option.apply("colstore"));
    catalog.validateTableLocation(bare);
    return completed(bare, properties);
  }

  /** The entry with only those of the properties that the table itself cannot hold. */
  private static CatalogTable completed(CatalogTable entry, Map<String, String> properties) {
    Map<String, String> kept = new HashMap<>(properties);
    kept.keySet()
        .removeIf(
            key -> !StorageLocations.isHadoopSetting(key) && !key.equals(TableCatalog.PROP_OWNER));
    kept.put(TableCatalog.PROP_PROVIDER, "colstore");
    kept.put(CatalogEntry.COMPLETE, "true");
    kept.put(
        TableCatalog.PROP_IS_MANAGED_LOCATION,
        Boolean.toString(entry.tableType().equals(CatalogTableType.MANAGED())));
    return ScalaCalls.copy(
        entry,
        Map.of(
            "properties", scala.collection.immutable.Map.from(CollectionConverters.asScala(kept))));
  }

  /** Enters a table that has been committed. */
  void add(CatalogTable planned, TableLocation place) {
    catalog.createTable(described(planned, place), false, false);
  }

  /** Moves what an entry of release 1 holds into its table, and returns the entry that is left. */
  CatalogTable migrate(CatalogTable entry) {
    ReleaseOneEntry older = CatalogEntry.of(entry).releaseOne();
    if (older == null) {
      return entry;
    }
    older.migrate();
    CatalogTable completed = completed(entry, CollectionConverters.asJava(entry.properties()));
    catalog.alterTable(completed);
    return completed;
  }

  /** Copies the table's columns and comment into its entry. No query depends on that copy. */
  void describe(CatalogTable entry, TableLocation place) {
    CatalogTable described = described(entry, place);
    try {
      if (!described.comment().equals(entry.comment())) {
        catalog.alterTable(described);
      }
      if (!TableDescription.declared(entry.schema()).hasColumns(described.schema())) {
        catalog
            .externalCatalog()
            .alterTableSchema(entry.database(), entry.identifier().table(), described.schema());
      }
    } catch (Exception | AssertionError e) {
      LOG.warn("The catalog still lists the old columns of {}", entry.identifier(), e);
    }
  }

  private static CatalogTable described(CatalogTable entry, TableLocation place) {
    TableDefinition table = Table.at(place.storage()).latest().definition();
    return ScalaCalls.copy(
        entry,
        Map.of(
            "schema", TableDescription.of(table).schema(),
            "comment", Option.apply(table.own().get(TableCatalog.PROP_COMMENT))));
  }
}
