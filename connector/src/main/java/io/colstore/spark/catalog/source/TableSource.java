package io.colstore.spark.catalog.source;

import io.colstore.spark.catalog.CatalogEntry;
import io.colstore.spark.catalog.table.DataFrameWriterOptions;
import io.colstore.spark.catalog.table.SparkTable;
import io.colstore.spark.catalog.table.TableDescription;
import io.colstore.spark.convert.SparkErrors;
import io.colstore.spark.session.RequiredExtension;
import io.colstore.spark.session.StatementOptions;
import io.colstore.spark.session.StorageLocations;
import io.colstore.spark.session.TimeTravel;
import io.colstore.spark.shim.TableLoads;
import io.colstore.spark.shim.TypeInternals;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.io.Storage;
import io.colstore.store.table.Table;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.spark.sql.SQLContext;
import org.apache.spark.sql.connector.catalog.TableProvider;
import org.apache.spark.sql.connector.expressions.Transform;
import org.apache.spark.sql.sources.BaseRelation;
import org.apache.spark.sql.sources.RelationProvider;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.jspecify.annotations.Nullable;

/** Gives Spark the table behind {@code format("colstore")} and {@code USING colstore}. */
public final class TableSource implements TableProvider, RelationProvider {
  /** A schema that was inferred for a path, and the table that has it. */
  private record Inferred(StructType schema, SparkTable table) {}

  /**
   * Spark asks for the table right after its schema, which saves a remote storage a second look.
   */
  private final AtomicReference<@Nullable Inferred> inferred = new AtomicReference<>();

  /** For the entry class, which loads this one by name. */
  public TableSource() {}

  @Override
  public StructType inferSchema(CaseInsensitiveStringMap options) {
    Storage storage = StorageLocations.of(options);
    Table table = Table.at(storage);
    Snapshot latest = table.find();
    if (latest == null && storage.find("") == null) {
      throw SparkErrors.pathNotFound(storage.location());
    }
    Snapshot pinned = TimeTravel.find(table, StatementOptions.of(options));
    Snapshot seen = pinned != null ? pinned : latest != null ? latest : table.latest();
    TableDescription shape = TableDescription.of(seen.definition());
    inferred.set(new Inferred(shape.schema(), at(storage, shape, pinned)));
    return shape.schema();
  }

  @Override
  @SuppressWarnings("ReferenceEquality") // An equal schema may be that of another path.
  public org.apache.spark.sql.connector.catalog.Table getTable(
      StructType schema, Transform[] layout, Map<String, String> properties) {
    CaseInsensitiveStringMap options = new CaseInsensitiveStringMap(properties);
    Inferred last = inferred.getAndSet(null);
    if (!CatalogEntry.isEntry(options)) {
      return last != null && last.schema == schema ? last.table : atPath(schema, options);
    }
    if (TableLoads.isTimeTravel()) {
      throw RequiredExtension.neededFor("Time travel in Spark's default catalog");
    }
    return DataFrameWriterOptions.target(new CatalogEntry(schema, layout, options).load());
  }

  @Override
  public BaseRelation createRelation(
      SQLContext context, scala.collection.immutable.Map<String, String> options) {
    throw RequiredExtension.neededFor("A colstore table in a spark_catalog such as Delta Lake's");
  }

  /** The schema is the inferred one, a reader's own, or that of a DataFrame that is being saved. */
  private static SparkTable atPath(StructType schema, CaseInsensitiveStringMap options) {
    Storage storage = StorageLocations.of(options);
    Table table = Table.at(storage);
    Snapshot pinned = TimeTravel.find(table, StatementOptions.of(options));
    Snapshot snapshot = pinned != null ? pinned : table.find();
    TableDescription shape = snapshot == null ? null : TableDescription.of(snapshot.definition());
    if (shape == null || !shape.hasColumns(schema)) {
      shape = TableDescription.declared(TypeInternals.asNullable(schema));
    }
    return at(storage, shape, pinned);
  }

  private static SparkTable at(Storage storage, TableDescription shape, @Nullable Snapshot pinned) {
    return pinned != null
        ? SparkTable.asOf(storage, shape, pinned)
        : SparkTable.atPath(storage, shape);
  }
}
