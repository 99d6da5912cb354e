package io.colstore.store;

import io.colstore.store.data.arrow.ArrowFields;
import io.colstore.store.data.arrow.ArrowMemory;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.io.LocalStorage;
import io.colstore.store.table.Table;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.arrow.vector.types.pojo.Schema;

/**
 * A table in a directory, which Spark and other processes may use at the same time. Every call sees
 * the latest commit. A table is thread-safe, and threads that write at once share commits. It holds
 * nothing that needs closing.
 *
 * <p>A request that is refused throws {@link ColstoreException} and changes nothing.
 */
public final class ColstoreTable {
  private final Table table;

  private ColstoreTable(Path directory) {
    ArrowMemory.check();
    table = Table.at(new LocalStorage(directory));
  }

  /**
   * Creates a table in a directory that does not exist or holds only hidden files, and lies in no
   * other table.
   *
   * @param properties such as {@code primaryKey}, {@code sortKey} and {@code index}
   */
  public static ColstoreTable create(
      Path directory, Schema schema, Map<String, String> properties) {
    ColstoreTable created = new ColstoreTable(directory);
    TableDefinition definition = TableDefinition.create(ArrowFields.columns(schema), properties);
    if (created.table.find() != null) {
      throw new ColstoreException("The table " + created + " exists already.");
    }
    created.table.create(definition, "CREATE").commit();
    return created;
  }

  /** Opens a table that exists. */
  public static ColstoreTable open(Path directory) {
    ColstoreTable opened = new ColstoreTable(directory);
    opened.table.latest();
    return opened;
  }

  /** The columns, with the Arrow types that scans return. */
  public Schema schema() {
    return ArrowFields.schema(table.latest().definition().schema().columns());
  }

  /** The properties that have been set. The map cannot be changed. */
  public Map<String, String> properties() {
    return Collections.unmodifiableMap(table.latest().definition().properties());
  }

  /** The latest version. The commit that created the table is version 0. */
  public long version() {
    return table.latest().version();
  }

  /** Commits {@link TableTransaction#append} alone, and returns the version that has the rows. */
  public long append(VectorSchemaRoot batch) {
    return commit("APPEND", transaction -> transaction.append(batch));
  }

  /** Commits {@link TableTransaction#upsert} alone, and returns the version that has the rows. */
  public long upsert(VectorSchemaRoot batch) {
    return commit("UPSERT", transaction -> transaction.upsert(batch));
  }

  /** Commits {@link TableTransaction#delete} alone, and returns the version without the rows. */
  public long delete(Where rows) {
    return commit("DELETE", transaction -> transaction.delete(rows));
  }

  private long commit(String operation, Consumer<TableTransaction> change) {
    try (TableTransaction transaction = new TableTransaction(table, operation)) {
      change.accept(transaction);
      return transaction.commit();
    }
  }

  /** Begins several changes that commit together. The caller closes the transaction. */
  public TableTransaction begin() {
    return new TableTransaction(table, "TRANSACTION");
  }

  /** A scan of all columns and rows of the latest version, to be narrowed and then read. */
  public TableScan scan() {
    return new TableScan(table, null, Where.all(), null);
  }

  /** The table's directory. */
  @Override
  public String toString() {
    return table.storage().location();
  }
}
