package io.colstore.spark.catalog;

import io.colstore.spark.session.CachedQueries;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.io.FileKind;
import io.colstore.store.io.Storage;
import io.colstore.store.table.Table;
import java.util.stream.Stream;
import org.apache.spark.sql.classic.SparkSession;
import org.jspecify.annotations.Nullable;

/**
 * Where a table of the catalog lies.
 *
 * @param managed whether its files go with its name when that is dropped or changed
 * @param found its latest version, if that was read in looking for it
 */
record TableLocation(Storage storage, boolean managed, @Nullable Snapshot found) {
  TableLocation(Storage storage, boolean managed) {
    this(storage, managed, null);
  }

  /** This place, or null if it has no table. A damaged one counts, so that it can be dropped. */
  @Nullable TableLocation ifTaken() {
    try {
      Snapshot latest = Table.at(storage).find();
      return latest == null ? null : new TableLocation(storage, managed, latest);
    } catch (ColstoreException unreadable) {
      return this;
    }
  }

  /** The version that was latest when the table was found. Asking again would take round trips. */
  Snapshot version() {
    return found != null ? found : Table.at(storage).latest();
  }

  /** Removes the directories that a write which never committed has left, if they are empty. */
  void prune() {
    Stream.of(FileKind.DATA, "").forEach(storage::delete);
  }

  void delete() {
    Table.at(storage).drop();
    CachedQueries.refresh(SparkSession.active(), storage);
  }
}
