package io.colstore.spark.source;

import io.colstore.spark.error.SparkErrors;
import io.colstore.spark.session.Locations;
import io.colstore.spark.session.TimeTravel;
import io.colstore.spark.table.SparkTable;
import io.colstore.spark.table.TableShape;
import io.colstore.spark.write.WriteOptions;
import io.colstore.store.definition.Definition;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.log.Snapshot;
import io.colstore.store.storage.Storage;
import io.colstore.store.table.Table;
import java.util.Map;
import org.apache.spark.sql.connector.catalog.TableProvider;
import org.apache.spark.sql.connector.expressions.Transform;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;

/** Gives Spark the table behind {@code format("colstore")} and {@code USING colstore}. */
public final class TableSource implements TableProvider {
  /** For the entry class, which loads this one by name. */
  public TableSource() {}

  @Override
  public StructType inferSchema(CaseInsensitiveStringMap options) {
    if (CatalogEntry.isEntry(options) && !options.containsKey("path")) {
      throw new ColstoreException(
          "CREATE TABLE needs either columns, or the LOCATION of a colstore table.");
    }
    Storage storage = Locations.of(options);
    if (storage.find("") == null) {
      throw SparkErrors.pathNotFound(storage.location());
    }
    Table table = Table.at(storage);
    Snapshot pinned = TimeTravel.find(table, options);
    Definition definition = (pinned != null ? pinned : table.latest()).definition();
    if (CatalogEntry.isEntry(options)) {
      WriteOptions.of(options).checkAgainst(definition, storage.location());
    }
    return TableShape.of(definition).schema();
  }

  @Override
  public org.apache.spark.sql.connector.catalog.Table getTable(
      StructType schema, Transform[] layout, Map<String, String> properties) {
    // Spark has no call for CREATE TABLE. It asks for the table then too, to compare the columns,
    // and only then passes the properties in this class.
    if (properties instanceof CaseInsensitiveStringMap options && CatalogEntry.isEntry(options)) {
      return new CatalogEntry(schema, layout, options).create();
    }
    CaseInsensitiveStringMap options = new CaseInsensitiveStringMap(properties);
    return CatalogEntry.isEntry(options)
        ? new CatalogEntry(schema, layout, options).load()
        : atPath(schema, options);
  }

  /** The schema is the inferred one, a reader's own, or that of a DataFrame that is being saved. */
  private static SparkTable atPath(StructType schema, CaseInsensitiveStringMap options) {
    Storage storage = Locations.of(options);
    Table table = Table.at(storage);
    Snapshot pinned = TimeTravel.find(table, options);
    Snapshot snapshot = pinned != null ? pinned : table.find();
    TableShape shape = snapshot == null ? null : TableShape.of(snapshot.definition());
    if (shape == null || !shape.hasColumns(schema)) {
      shape = TableShape.declared(schema.asNullable());
    }
    return pinned != null
        ? SparkTable.asOf(storage, shape, pinned)
        : SparkTable.atPath(storage, shape);
  }
}
