package io.colstore.spark.catalog;

import io.colstore.spark.session.CachedQueries;
import io.colstore.spark.write.ColstoreWriteBuilder;
import io.colstore.spark.write.Destination;
import io.colstore.spark.write.WriteOptions;
import io.colstore.spark.write.WriteTarget;
import io.colstore.store.definition.Definition;
import io.colstore.store.log.Snapshot;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.connector.catalog.StagedTable;
import org.apache.spark.sql.connector.write.LogicalWriteInfo;
import org.apache.spark.sql.connector.write.WriteBuilder;
import org.jspecify.annotations.Nullable;

/**
 * A table that is being created or replaced. Its definition and its rows are one commit, before
 * which nothing has changed.
 */
final class NewTable extends WriteTarget implements StagedTable {
  private final Place place;
  private final Runnable name;
  private boolean written;

  /** {@code name} enters the table in the catalog, once it exists. */
  NewTable(Place place, @Nullable Snapshot replaced, Definition definition, Runnable name) {
    super(Destination.define(place.storage(), replaced, definition));
    this.place = place;
    this.name = name;
  }

  @Override
  public WriteBuilder newWriteBuilder(LogicalWriteInfo info) {
    written = true;
    return new ColstoreWriteBuilder(
        _ -> destination().with(WriteOptions.of(info.options())), info, false);
  }

  @Override
  public void commitStagedChanges() {
    if (!written) {
      destination().begin().commit();
      CachedQueries.refresh(SparkSession.active(), place.storage());
    }
    name.run();
  }

  @Override
  public void abortStagedChanges() {
    if (place.managed() && destination().base() == null) {
      place.prune();
    }
  }
}
