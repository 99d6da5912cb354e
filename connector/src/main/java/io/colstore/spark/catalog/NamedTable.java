package io.colstore.spark.catalog;

import io.colstore.spark.catalog.table.SparkTable;
import io.colstore.spark.catalog.table.TableDescription;
import io.colstore.spark.write.schema.ColumnChanges;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.log.Snapshot;
import java.util.HashMap;
import java.util.Map;
import org.apache.spark.sql.connector.catalog.TableCatalog;
import org.apache.spark.sql.connector.catalog.TableChange;
import org.apache.spark.sql.connector.catalog.constraints.Constraint;

/** A table that the catalog loaded. Spark checks by its id and version that a plan still fits. */
final class NamedTable extends SparkTable {
  private final Snapshot loaded;
  private final boolean forWrite;

  NamedTable(TableLocation place, Snapshot loaded, boolean forWrite) {
    super(place.storage(), shape(place, loaded.definition()), null, true);
    this.loaded = loaded;
    this.forWrite = forWrite;
  }

  /** The table's properties, and those by which Spark tells where and what it is. */
  static TableDescription shape(TableLocation place, TableDefinition definition) {
    TableDescription stored = TableDescription.of(definition);
    Map<String, String> shown = new HashMap<>(stored.properties());
    shown.put(TableCatalog.PROP_PROVIDER, "colstore");
    shown.put(TableCatalog.PROP_LOCATION, place.storage().location());
    shown.put(
        place.managed() ? TableCatalog.PROP_IS_MANAGED_LOCATION : TableCatalog.PROP_EXTERNAL,
        "true");
    return new TableDescription(stored.schema(), definition, shown);
  }

  @Override
  public String id() {
    return loaded.definition().id().toString();
  }

  @Override
  public String version() {
    return Long.toString(loaded.version());
  }

  /** Without the extension, Spark commits the new columns ahead of the rows. */
  @Override
  public boolean supportsColumnChange(TableChange.ColumnChange change) {
    return ColumnChanges.isEvolution(loaded.definition(), change);
  }

  /** A write is not shown them, since its tasks enforce them and Spark would do so again. */
  @Override
  public Constraint[] constraints() {
    return forWrite ? new Constraint[0] : ConstraintTranslator.of(loaded.definition());
  }
}
