package io.colstore.spark.source;

import io.colstore.spark.session.Locations;
import io.colstore.spark.table.Declaration;
import io.colstore.spark.table.SparkTable;
import io.colstore.spark.table.TableShape;
import io.colstore.store.definition.Definition;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.log.Snapshot;
import io.colstore.store.storage.Storage;
import io.colstore.store.table.Table;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.apache.spark.sql.connector.catalog.CatalogV2Util;
import org.apache.spark.sql.connector.catalog.TableCapability;
import org.apache.spark.sql.connector.catalog.TableCatalog;
import org.apache.spark.sql.connector.expressions.Transform;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.MetadataBuilder;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;

/**
 * A table as Spark's default catalog records it. The catalog keeps its own copy of the columns and
 * tells the source of no change, so the table's directory has the last word.
 */
record CatalogEntry(StructType schema, Transform[] layout, CaseInsensitiveStringMap options) {
  /** Whether these are a catalog's properties, and not a reader's or a writer's options. */
  static boolean isEntry(CaseInsensitiveStringMap options) {
    return Declaration.isColstore(options.getOrDefault(TableCatalog.PROP_PROVIDER, ""));
  }

  /**
   * Checks a CREATE TABLE, and creates or adopts the table at its location. A managed table has no
   * location yet, and is created when it is first loaded.
   */
  org.apache.spark.sql.connector.catalog.Table create() {
    if (!options.containsKey("path")) {
      declaration().define();
      return new Declared(schema);
    }
    Storage storage = Locations.of(options);
    Snapshot existing = Table.at(storage).find();
    if (existing == null) {
      createEmpty(storage);
    } else {
      declaration().checkAdoptable(existing.definition(), storage.location());
    }
    return new Declared(schema);
  }

  /** DROP TABLE loads the table too, so a fault in its files is left for queries to report. */
  SparkTable load() {
    ManagedFiles.watch();
    Storage storage = Locations.of(options);
    TableShape shape;
    try {
      shape = shape(storage);
    } catch (ColstoreException | UncheckedIOException _) {
      shape = TableShape.declared(schema);
    }
    return SparkTable.inCatalog(
        storage, new TableShape(shape.schema(), shape.definition(), shown(shape.properties())));
  }

  private TableShape shape(Storage storage) {
    Table table = Table.at(storage);
    if (isManaged() && table.find() == null && storage.find("") != null) {
      createEmpty(storage);
    }
    Snapshot latest = table.latest();
    TableShape stored = TableShape.of(latest.definition());
    if (stored.hasColumns(schema)) {
      return new TableShape(
          withMetadata(stored.schema()), latest.definition(), stored.properties());
    }
    // If the table's columns never changed, the catalog's did, and queries must not ignore that.
    return hasFirstColumns(table, latest) ? TableShape.declared(schema) : stored;
  }

  private static boolean hasFirstColumns(Table table, Snapshot latest) {
    try {
      Definition first = table.at(0).definition();
      return first.schema().equals(latest.definition().schema())
          && first.lastFieldId() == latest.definition().lastFieldId();
    } catch (ColstoreException noLongerRetained) {
      return false;
    }
  }

  /** The catalog's comments and defaults, which ALTER TABLE can change, on the stored columns. */
  private StructType withMetadata(StructType stored) {
    StructField[] fields = stored.fields().clone();
    for (int i = 0; i < fields.length; i++) {
      Metadata both =
          new MetadataBuilder()
              .withMetadata(fields[i].metadata())
              .remove("CURRENT_DEFAULT")
              .withMetadata(schema.fields()[i].metadata())
              .build();
      fields[i] =
          new StructField(fields[i].name(), fields[i].dataType(), fields[i].nullable(), both);
    }
    return new StructType(fields);
  }

  private boolean isManaged() {
    return !options.containsKey(TableCatalog.PROP_LOCATION)
        || options.getBoolean(TableCatalog.PROP_IS_MANAGED_LOCATION, false);
  }

  private void createEmpty(Storage storage) {
    Table.at(storage).create(declaration().define(), "CREATE").orAppend().commit();
  }

  private Declaration declaration() {
    return new Declaration(schema, layout, options);
  }

  /** For SHOW and DESCRIBE: the catalog's properties, with the settings that really hold. */
  private Map<String, String> shown(Map<String, String> stored) {
    Map<String, String> shown = new HashMap<>(stored);
    options
        .asCaseSensitiveMap()
        .forEach(
            (key, value) -> {
              if (declaration().isUsersOwn(key)
                  || CatalogV2Util.TABLE_RESERVED_PROPERTIES().contains(key)) {
                shown.put(key, value);
              }
            });
    shown.put(TableCatalog.PROP_LOCATION, options.get("path"));
    if (isManaged()) {
      shown.put(TableCatalog.PROP_IS_MANAGED_LOCATION, "true");
    } else {
      shown.put(TableCatalog.PROP_EXTERNAL, "true");
    }
    return shown;
  }

  /** The answer to CREATE TABLE, of which Spark reads only the columns. */
  @SuppressWarnings("deprecation") // Spark derives the columns from schema().
  private record Declared(StructType schema)
      implements org.apache.spark.sql.connector.catalog.Table {
    @Override
    public String name() {
      return "colstore";
    }

    @Override
    public Set<TableCapability> capabilities() {
      return Set.of();
    }
  }
}
