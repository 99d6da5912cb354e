package io.colstore.spark.write;

import io.colstore.spark.type.SparkTypes;
import io.colstore.spark.type.StoreTypes;
import io.colstore.store.definition.Definition;
import io.colstore.store.log.Snapshot;
import io.colstore.store.storage.Storage;
import io.colstore.store.table.Table;
import io.colstore.store.table.Transaction;
import io.colstore.store.type.Field;
import java.util.List;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * What a write does to a table.
 *
 * @param base the version that it builds on, or null if it creates the table
 * @param definition that of the table after the write
 */
public record Destination(
    Storage storage, @Nullable Snapshot base, Definition definition, SaveMode mode) {
  /** A write that creates the table, with every column nullable. */
  public static Destination create(
      Storage storage, StructType schema, WriteOptions options, SaveMode mode) {
    List<Field> columns = StoreTypes.columns(schema.asNullable());
    return new Destination(storage, null, Definition.create(columns, options.properties()), mode);
  }

  /**
   * A write that adds rows. Its options must agree with the table. Those of {@code saveAsTable}
   * arrive only after Spark has created the table, so a table that was never written takes them.
   */
  public static Destination append(Storage storage, Snapshot base, WriteOptions options) {
    boolean unwritten = base.version() == 0 && base.liveRows() == 0;
    Definition definition = unwritten ? options.complete(base.definition()) : base.definition();
    options.checkAgainst(definition, storage.location());
    return new Destination(storage, base, definition, SaveMode.Append);
  }

  /** A write that replaces all rows, and the properties that it names. */
  public static Destination overwrite(Storage storage, Snapshot base, WriteOptions options) {
    return new Destination(storage, base, options.replace(base.definition()), SaveMode.Overwrite);
  }

  /** An overwrite that replaces the columns as well. */
  public static Destination redefine(
      Storage storage, Snapshot base, StructType schema, WriteOptions options) {
    Definition definition =
        options.replace(base.definition(), StoreTypes.columns(schema.asNullable()));
    return new Destination(storage, base, definition, SaveMode.Overwrite);
  }

  public StructType schema() {
    return SparkTypes.struct(definition.schema().columns());
  }

  /** Starts the transaction, with everything in it but the rows. */
  public Transaction begin() {
    Table table = Table.at(storage);
    if (base == null) {
      Transaction creation = table.create(definition, "CREATE");
      return mode == SaveMode.Append ? creation.orAppend() : creation;
    }
    Transaction change =
        mode == SaveMode.Overwrite
            ? table.begin(base, "OVERWRITE").truncate()
            : table.begin(base, "APPEND");
    return change.define(definition);
  }
}
