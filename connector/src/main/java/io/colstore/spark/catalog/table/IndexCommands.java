package io.colstore.spark.catalog.table;

import io.colstore.spark.session.CachedQueries;
import io.colstore.spark.session.SessionSettings;
import io.colstore.spark.shim.V2Expressions;
import io.colstore.spark.write.maintenance.MergeJobRunner;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.io.Storage;
import io.colstore.store.maintenance.merge.MergeGoal;
import io.colstore.store.table.Table;
import java.util.Map;
import java.util.Properties;
import org.apache.spark.sql.catalyst.analysis.IndexAlreadyExistsException;
import org.apache.spark.sql.catalyst.analysis.NoSuchIndexException;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.connector.catalog.index.SupportsIndex;
import org.apache.spark.sql.connector.catalog.index.TableIndex;
import org.apache.spark.sql.connector.expressions.NamedReference;
import scala.Option;

/** {@code CREATE INDEX} and {@code DROP INDEX}. */
public interface IndexCommands extends SupportsIndex {
  /** The table's directory. */
  Storage storage();

  /** Commits a new definition, and returns once every segment has the indexes that it adds. */
  static void redefine(Storage storage, Snapshot base, TableDefinition changed, String operation) {
    SessionSettings.current().limitMemory();
    Table table = MergeJobRunner.table(storage);
    table.begin(base, operation).define(changed).commit();
    CachedQueries.refresh(SparkSession.active(), storage);
    if (!base.definition().indexed().containsAll(changed.indexed())) {
      table.merge(MergeGoal.INDEXES);
    }
  }

  @Override
  default void createIndex(
      String index,
      NamedReference[] columns,
      Map<NamedReference, Map<String, String>> columnOptions,
      Map<String, String> options)
      throws IndexAlreadyExistsException {
    Snapshot base = Table.at(storage()).latest();
    if (base.definition().keys().index(index) != null) {
      throw new IndexAlreadyExistsException(index, name(), Option.empty());
    }
    if (columns.length != 1
        || columns[0].fieldNames().length != 1
        || !options.isEmpty()
        || !columnOptions.values().stream().allMatch(Map::isEmpty)) {
      throw new ColstoreException(
          "Cannot create the index `%s` on table %s: an index takes one top-level column, and no USING or OPTIONS. Create one for each column; a query combines them."
              .formatted(index, name()));
    }
    TableDefinition changed = base.definition().withIndex(index, columns[0].fieldNames()[0]);
    redefine(storage(), base, changed, "CREATE INDEX");
  }

  @Override
  default void dropIndex(String index) throws NoSuchIndexException {
    Snapshot base = Table.at(storage()).latest();
    if (base.definition().keys().index(index) == null) {
      throw new NoSuchIndexException(index, name(), Option.empty());
    }
    redefine(storage(), base, base.definition().withoutIndex(index), "DROP INDEX");
  }

  @Override
  default boolean indexExists(String index) {
    return Table.at(storage()).latest().definition().keys().index(index) != null;
  }

  @Override
  default TableIndex[] listIndexes() {
    TableDefinition table = Table.at(storage()).latest().definition();
    return table.keys().indexes().stream()
        .map(
            index ->
                new TableIndex(
                    index.name(),
                    "group-key",
                    new NamedReference[] {
                      V2Expressions.column(table.schema().field(index.field()).name())
                    },
                    Map.of(),
                    new Properties()))
        .toArray(TableIndex[]::new);
  }
}
