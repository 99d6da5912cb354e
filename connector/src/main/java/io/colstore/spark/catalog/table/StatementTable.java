package io.colstore.spark.catalog.table;

import io.colstore.spark.write.WriteOptions;
import io.colstore.spark.write.WritePlanner;
import io.colstore.spark.write.schema.ColumnChanges;
import io.colstore.store.error.ConflictException;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.table.Table;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.connector.catalog.TableChange;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;

/**
 * A table for one statement alone. No cached query stands in for it, and it may have new columns
 * that are committed only with the statement's rows.
 */
public final class StatementTable extends SparkTable {
  private final SparkTable original;
  private final TableDefinition before;
  private final TableDefinition after;
  private final Object token = new Object();

  private StatementTable(
      SparkTable original, TableDescription shape, TableDefinition before, TableDefinition after) {
    super(original.storage(), shape, null, true);
    this.original = original;
    this.before = before;
    this.after = after;
  }

  public static StatementTable of(SparkTable table) {
    TableDefinition loaded = table.shape().definition();
    TableDefinition definition =
        loaded != null ? loaded : Table.at(table.storage()).latest().definition();
    return table instanceof StatementTable own
        ? own
        : new StatementTable(table, table.shape(), definition, definition);
  }

  /** The table with columns added or widened. */
  public StatementTable evolve(List<TableChange> changes) {
    TableDefinition evolved = ColumnChanges.applyAll(after, changes);
    return new StatementTable(original, TableDescription.of(evolved), before, evolved);
  }

  @Override
  public boolean supportsColumnChange(TableChange.ColumnChange change) {
    return ColumnChanges.isEvolution(after, change);
  }

  @Override
  protected TableDefinition definitionAt(Snapshot version) {
    if (after.equals(before)) {
      return version.definition();
    }
    if (!version.definition().equals(before)) {
      throw new ConflictException(name(), "both changed its definition");
    }
    return after;
  }

  @Override
  public WritePlanner planner(WriteOptions options) {
    return original.planner(options);
  }

  /** Delta Lake's extension adds {@code mergeSchema} to any write with schema evolution. */
  @Override
  protected CaseInsensitiveStringMap stillToObey(CaseInsensitiveStringMap options) {
    Map<String, String> others = new HashMap<>(options.asCaseSensitiveMap());
    others.keySet().removeIf("mergeSchema"::equalsIgnoreCase);
    return new CaseInsensitiveStringMap(others);
  }

  @Override
  protected Object identity() {
    return token;
  }
}
