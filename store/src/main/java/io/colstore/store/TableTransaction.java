package io.colstore.store;

import io.colstore.store.data.arrow.ArrowImport;
import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.table.Table;
import io.colstore.store.table.Transaction;
import io.colstore.store.write.TableWriter;
import java.util.TreeMap;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.jspecify.annotations.Nullable;

/**
 * Deletes and writes that take effect in order, and commit together or not at all. It is for one
 * thread. Whoever begins it closes it; without {@link #commit}, that discards the changes.
 *
 * <p>After a change has failed the transaction can only be closed, so that half of a job is never
 * committed.
 */
public final class TableTransaction implements AutoCloseable {
  private final Table table;
  private final TableDefinition definition;
  private final Transaction transaction;
  private @Nullable TableWriter writer;
  private boolean usable = true;

  TableTransaction(Table table, String operation) {
    this.table = table;
    Snapshot base = table.latest();
    definition = base.definition();
    transaction = table.begin(base, operation).lastKeyWins();
  }

  /**
   * Deletes the rows that match, of those that the table had when the transaction began and those
   * that it has added so far.
   *
   * @return this transaction
   */
  public TableTransaction delete(Where rows) {
    return change(
        () -> {
          Predicate predicate = rows.bind(definition.schema()).whenTrue();
          finishWriter();
          transaction.deleteWhere(predicate);
        });
  }

  /**
   * Adds a batch's rows. They are copied, so the caller may reuse or close the batch at once.
   * Columns and struct fields are matched by name, in any order and letter case, and a nullable one
   * that is missing is NULL. In a table with a primary key this is an {@link #upsert}.
   *
   * @return this transaction
   */
  public TableTransaction append(VectorSchemaRoot batch) {
    return change(() -> write(batch));
  }

  /**
   * Adds a batch's rows to a table with a primary key, replacing those with the same keys. Of two
   * rows with one key the later wins, or the one with the greater {@code sequenceColumn}.
   *
   * @return this transaction
   */
  public TableTransaction upsert(VectorSchemaRoot batch) {
    return change(
        () -> {
          if (definition.primaryKey().isEmpty()) {
            throw new ColstoreException(
                "An upsert needs a primaryKey, and the table "
                    + table.storage().location()
                    + " has none. Append instead.");
          }
          write(batch);
        });
  }

  private void write(VectorSchemaRoot batch) {
    if (!definition.checks().isEmpty()) {
      throw new ColstoreException(
          "The table "
              + table.storage().location()
              + " has the CHECK constraints "
              + new TreeMap<>(definition.checks()).keySet()
              + ", which only Spark can evaluate. Write to it through Spark, or drop them.");
    }
    if (writer == null) {
      writer = new TableWriter(table.storage(), definition, 1).lastKeyWins();
    }
    ArrowImport.copy(batch, definition.schema().columns(), writer::write);
  }

  private void finishWriter() {
    if (writer != null) {
      transaction.add(writer.finish());
      writer.close();
      writer = null;
    }
  }

  private TableTransaction change(Runnable change) {
    start();
    change.run();
    usable = true;
    return this;
  }

  private void start() {
    if (!usable) {
      throw new IllegalStateException(
          "The transaction has been committed or closed, or has failed.");
    }
    usable = false;
  }

  /**
   * Makes the changes durable and visible.
   *
   * @return the version that has them
   * @throws io.colstore.store.error.ConflictException if another writer changed the same rows first
   */
  public long commit() {
    start();
    finishWriter();
    return transaction.commit().version();
  }

  /** Frees the transaction's memory, and discards its changes unless they were committed. */
  @Override
  public void close() {
    usable = false;
    if (writer != null) {
      writer.close();
    }
    transaction.abort();
  }
}
