package io.colstore.spark.write;

import io.colstore.spark.convert.type.SparkTypes;
import io.colstore.spark.convert.type.StoreTypes;
import io.colstore.spark.write.schema.Checks;
import io.colstore.spark.write.schema.SchemaMerge;
import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.type.Field;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.format.definition.Definition;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.io.Storage;
import java.util.List;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Works out what becomes of one table's definition and rows under each way of writing. */
public record Destinations(Storage storage, WriteOptions options) {
  /** A write that creates the table, with every column nullable. */
  public Destination create(StructType given, SaveMode mode) {
    if (mode != SaveMode.Overwrite) {
      checkReplacesNothing();
    }
    Definition table = Definition.create(columns(given), options.properties());
    return new Destination(
        storage,
        null,
        options.partitioned(table),
        mode == SaveMode.Append ? Operation.APPEND : Operation.CREATE,
        options);
  }

  /** {@code CREATE TABLE}, or {@code REPLACE TABLE} if there is a base. */
  public Destination define(@Nullable Snapshot base, Definition declared) {
    if (base != null) {
      options.scope().checkUnused("REPLACE TABLE");
    }
    return new Destination(
        storage,
        base,
        declared.withProperties(options.properties()),
        base == null ? Operation.CREATE : Operation.REPLACE,
        options);
  }

  /**
   * A write that adds rows. Its options must agree with the table. Those of {@code toTable} arrive
   * only after Spark has created the table, so a table that was never written takes them.
   */
  public Destination append(Snapshot base, StructType given, boolean byName) {
    checkReplacesNothing();
    boolean unwritten = base.version() == 0 && base.liveRows() == 0;
    Definition table = unwritten ? options.complete(base.definition()) : base.definition();
    options.checkAgainst(table, storage.location());
    return new Destination(storage, base, merged(table, given, byName), Operation.APPEND, options);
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
  public Destination overwrite(Snapshot base, StructType given, boolean byName, boolean whole) {
    Definition table = base.definition();
    if (options.overwriteSchema() && whole) {
      return withColumns(base, table.withColumns(columns(given)));
    }
    if (options.overwriteSchema() && !hasColumns(table, given)) {
      throw new ColstoreException(
          "overwriteSchema cannot change the columns of %s in a write that keeps some of its rows, as one with replaceWhere or partitionOverwriteMode=dynamic does. Use mergeSchema, or overwrite all rows."
              .formatted(storage.location()));
    }
    options.checkPartitions(table, storage.location());
    Definition changed = merged(table.withProperties(options.properties()), given, byName);
    return new Destination(storage, base, changed, Operation.OVERWRITE, options);
  }

  /** {@code mode("overwrite").save(path)}. */
  public Destination saveOver(Snapshot base, StructType given) {
    return overwrite(base, given, true, replacesAll(base))
        .overwriting(OverwriteScope.isDynamicInSession());
  }

  /**
   * {@code mode("overwrite").saveAsTable(name)}. If it replaces all rows, it may bring other
   * columns and partitions unasked. The table keeps whatever still applies to them.
   */
  public Destination saveOverByName(Snapshot base, StructType given) {
    Definition table = base.definition();
    boolean keepsColumns =
        options.mergeSchema()
            || (!options.overwriteSchema()
                && hasColumns(table, given)
                && options.keepsPartitions(table));
    if (keepsColumns || !replacesAll(base)) {
      return saveOver(base, given);
    }
    return withColumns(base, Checks.dropUnfit(table.withColumns(columns(given))));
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

  private Destination withColumns(Snapshot base, Definition replacement) {
    Definition table = options.partitioned(replacement.withProperties(options.properties()));
    return new Destination(storage, base, table, Operation.OVERWRITE, Predicate.TRUE, options);
  }

  private Definition merged(Definition table, StructType given, boolean byName) {
    return options.mergeSchema() ? SchemaMerge.of(table, given, byName) : table;
  }

  private static List<Field> columns(StructType given) {
    return StoreTypes.columns(given.asNullable());
  }

  private static boolean hasColumns(Definition table, StructType given) {
    return DataType.equalsIgnoreNullability(SparkTypes.struct(table.schema().columns()), given);
  }
}
