package io.colstore.spark.write;

import io.colstore.spark.convert.type.SparkTypes;
import io.colstore.spark.session.StorageLocations;
import io.colstore.spark.write.maintenance.MergeJobRunner;
import io.colstore.spark.write.schema.CheckConstraints;
import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.log.Action;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.io.Storage;
import io.colstore.store.table.Table;
import io.colstore.store.table.Transaction;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * What a write does to a table. {@link WritePlanner} works it out.
 *
 * @param base the version that it builds on, or null if it creates the table
 * @param definition that of the table after the write
 * @param replaced the rows of the base that it deletes, beside those that its tasks name and those
 *     of {@code replaceWhere}
 */
public record WritePlan(
    Storage storage,
    @Nullable Snapshot base,
    TableDefinition definition,
    WriteOperation operation,
    Predicate replaced,
    WriteOptions options) {

  /** A write that replaces no rows so far. */
  public WritePlan(
      Storage storage,
      @Nullable Snapshot base,
      TableDefinition definition,
      WriteOperation operation,
      WriteOptions options) {
    this(storage, base, definition, operation, Predicate.FALSE, options);
  }

  /** The same write, on another version of the table. */
  public WritePlan on(Snapshot version) {
    return new WritePlan(storage, version, definition, operation, replaced, options);
  }

  /** The same write, in place of the rows that match. */
  WritePlan replacing(Predicate rows) {
    return new WritePlan(storage, base, definition, WriteOperation.OVERWRITE, rows, options);
  }

  /** The same write, in place of the partitions that it writes to. */
  WritePlan replacingPartitions() {
    boolean anew = base == null || !base.definition().id().equals(definition.id());
    return anew || definition.keys().partitions().isEmpty()
        ? replacing(Predicate.TRUE)
        : new WritePlan(storage, base, definition, WriteOperation.OVERWRITE_PARTITIONS, options);
  }

  /**
   * The same write as an overwrite that names no rows, and so replaces those that its options do.
   *
   * @param dynamic the mode that holds if neither the write nor the table has one
   */
  WritePlan overwriting(boolean dynamic) {
    if (base == null) {
      return this;
    }
    if (options.scope().replaceWhere() != null) {
      return replacing(Predicate.FALSE);
    }
    return options.scope().replacesPartitions(definition, dynamic)
        ? replacingPartitions()
        : replacing(Predicate.TRUE);
  }

  public StructType schema() {
    return SparkTypes.struct(definition.schema().columns());
  }

  /** Whether the table has this write's {@code txnVersion} already. */
  boolean hasLanded() {
    return base != null && options.progress() != null && base.has(options.progress());
  }

  /** What each new row must meet. */
  CheckConstraints checks() {
    String condition = options.scope().replaceWhere();
    CheckConstraints own =
        operation == WriteOperation.DELETE
            ? CheckConstraints.NONE
            : CheckConstraints.of(definition);
    return condition == null ? own : own.and(schema(), "replaceWhere", condition);
  }

  /** Starts the transaction, with everything in it but the rows. */
  public Transaction begin() {
    Transaction transaction = open().userMetadata(options.userMetadata());
    Action.Progress progress = options.progress();
    return progress == null ? transaction : transaction.once(progress.stream(), progress.batch());
  }

  private Transaction open() {
    StorageLocations.checkWritable(storage);
    Table table = MergeJobRunner.table(storage);
    if (base == null) {
      Transaction creation = table.create(definition, WriteOperation.CREATE.name());
      return operation == WriteOperation.APPEND ? creation.orAppend() : creation;
    }
    Transaction change = table.begin(base, operation.name()).define(definition);
    if (operation == WriteOperation.UPDATE || operation == WriteOperation.MERGE) {
      change.readKeys();
    }
    if (operation == WriteOperation.OVERWRITE_PARTITIONS) {
      change.replacePartitions();
    }
    String condition = options.scope().replaceWhere();
    if (condition != null) {
      return new MatchingRows(storage, base, definition).delete(change, condition);
    }
    if (replaced.equals(Predicate.FALSE)) {
      return change;
    }
    return replaced.equals(Predicate.TRUE) ? change.truncate() : change.deleteWhere(replaced);
  }
}
