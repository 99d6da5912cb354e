package io.colstore.spark.catalog;

import io.colstore.spark.session.CachedQueries;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.storage.FileKind;
import io.colstore.store.storage.Storage;
import io.colstore.store.table.Table;
import java.util.stream.Stream;
import org.apache.spark.sql.classic.SparkSession;

/**
 * Where a table of the catalog lies.
 *
 * @param managed whether its files go with its name when that is dropped or changed
 */
record Place(Storage storage, boolean managed) {
  /** A damaged table counts, so that it can be dropped. */
  static boolean holdsTable(Storage storage) {
    try {
      return Table.at(storage).find() != null;
    } catch (ColstoreException unreadable) {
      return true;
    }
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
