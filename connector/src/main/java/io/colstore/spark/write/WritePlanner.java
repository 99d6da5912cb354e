package io.colstore.spark.write;

import io.colstore.spark.convert.type.SparkTypes;
import io.colstore.spark.convert.type.StoreTypes;
import io.colstore.spark.shim.TypeInternals;
import io.colstore.spark.write.schema.CheckConstraints;
import io.colstore.spark.write.schema.SchemaMerge;
import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.type.Field;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.io.Storage;
import java.util.List;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Works out what becomes of one table's definition and rows under each way of writing. */
public record WritePlanner(Storage storage, WriteOptions options) {
  /** A write that creates the table, with every column nullable. */
  public WritePlan create(StructType given, SaveMode mode) {
    if (mode != SaveMode.Overwrite) {
      checkReplacesNothing();
    }
    TableDefinition table = TableDefinition.create(columns(given), options.properties());
    return new WritePlan(
        storage,
        null,
        options.partitioned(table),
        mode == SaveMode.Append ? WriteOperation.APPEND : WriteOperation.CREATE,
        options);
  }

  /** {@code CREATE TABLE}, or {@code REPLACE TABLE} if there is a base. */
  public WritePlan define(@Nullable Snapshot base, TableDefinition declared) {
    if (base != null) {
      options.scope().checkUnused("REPLACE TABLE");
    }
    return new WritePlan(
        storage,
        base,
        declared.withProperties(options.properties()),
        base == null ? WriteOperation.CREATE : WriteOperation.REPLACE,
        options);
  }

  /**
   * A write that adds rows. Its options must agree with the table. Those of {@code toTable} arrive
   * only after Spark has created the table, so a table that was never written takes them.
   */
  public WritePlan append(Snapshot base, StructType given, boolean byName) {
    checkReplacesNothing();
    boolean unwritten = base.version() == 0 && base.liveRows() == 0;
    TableDefinition table = unwritten ? options.complete(base.definition()) : base.definition();
    options.checkAgainst(table, storage.location());
    return new WritePlan(
        storage, base, merged(table, given, byName), WriteOperation.APPEND, options);
  }

  private void checkReplacesNothing() {
    if (options.scope().replaceWhere() != null) {
      throw new ColstoreException(
          "replaceWhere needs mode(\"overwrite\"), and this write to %s only adds rows."
              .formatted(storage.location()));
    }
  }

  /**
   * An overwrite, which replaces the properties that it names. It has yet to be told which rows.
   *
   * @param whole whether it replaces all rows, so that {@code overwriteSchema} can be obeyed
   */
  public WritePlan overwrite(Snapshot base, StructType given, boolean byName, boolean whole) {
    TableDefinition table = base.definition();
    if (options.overwriteSchema() && whole) {
      return withColumns(base, table.withColumns(columns(given)));
    }
    if (options.overwriteSchema() && !hasColumns(table, given)) {
      throw new ColstoreException(
          "overwriteSchema cannot change the columns of %s in a write that keeps some of its rows, as one with replaceWhere or partitionOverwriteMode=dynamic does. Use mergeSchema, or overwrite all rows."
              .formatted(storage.location()));
    }
    options.checkPartitions(table, storage.location());
    TableDefinition changed = merged(table.withProperties(options.properties()), given, byName);
    return new WritePlan(storage, base, changed, WriteOperation.OVERWRITE, options);
  }

  /** {@code mode("overwrite").save(path)}. */
  public WritePlan saveOver(Snapshot base, StructType given) {
    return overwrite(base, given, true, replacesAll(base))
        .overwriting(OverwriteScope.isDynamicInSession());
  }

  /**
   * {@code mode("overwrite").saveAsTable(name)}. If it replaces all rows, it may bring other
   * columns and partitions unasked. The table keeps whatever still applies to them.
   */
  public WritePlan saveOverByName(Snapshot base, StructType given) {
    TableDefinition table = base.definition();
    boolean keepsColumns =
        options.mergeSchema()
            || (!options.overwriteSchema()
                && hasColumns(table, given)
                && options.keepsPartitions(table));
    if (keepsColumns || !replacesAll(base)) {
      return saveOver(base, given);
    }
    return withColumns(base, CheckConstraints.dropUnfit(table.withColumns(columns(given))));
  }

  /** Whether an overwrite that names no rows replaces all, under the session's mode. */
  public boolean replacesAll(Snapshot base) {
    return replacesAll(base, OverwriteScope.isDynamicInSession());
  }

  /** The same, under a mode that holds if neither the write nor the table has one. */
  public boolean replacesAll(Snapshot base, boolean dynamic) {
    OverwriteScope scope = options.scope();
    return scope.replaceWhere() == null && !scope.replacesPartitions(base.definition(), dynamic);
  }

  private WritePlan withColumns(Snapshot base, TableDefinition replacement) {
    TableDefinition table = options.partitioned(replacement.withProperties(options.properties()));
    return new WritePlan(storage, base, table, WriteOperation.OVERWRITE, Predicate.TRUE, options);
  }

  private TableDefinition merged(TableDefinition table, StructType given, boolean byName) {
    return options.mergeSchema() ? SchemaMerge.of(table, given, byName) : table;
  }

  private static List<Field> columns(StructType given) {
    return StoreTypes.columns(TypeInternals.asNullable(given));
  }

  private static boolean hasColumns(TableDefinition table, StructType given) {
    return DataType.equalsIgnoreNullability(SparkTypes.struct(table.schema().columns()), given);
  }
}
