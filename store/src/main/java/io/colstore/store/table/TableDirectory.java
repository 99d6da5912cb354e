package io.colstore.store.table;

import io.colstore.store.error.ColstoreException;
import io.colstore.store.log.Log;
import io.colstore.store.storage.FileKind;
import io.colstore.store.storage.LocalStorage;
import io.colstore.store.storage.Storage;
import java.util.List;

/**
 * Tells colstore's files from others, so that it never takes over or deletes what is not its own.
 */
final class TableDirectory {
  private static final String STAGED = FileKind.LOG + "/" + LocalStorage.STAGED;

  private final Storage storage;

  TableDirectory(Storage storage) {
    this.storage = storage;
  }

  /** Why there is no table here. */
  ColstoreException noTable() {
    Storage.Entry root = storage.find("");
    return new ColstoreException(
        root == null
            ? "The path does not exist: " + storage.location()
            : storage.location()
                + " is not a colstore table: "
                + (root.directory()
                    ? "it has no commit in " + FileKind.LOG + "."
                    : "it is a file."));
  }

  /**
   * Allows a new table where there is nothing but hidden files, or those of a write that has not
   * committed.
   */
  void checkFree() {
    Storage.Entry root = storage.find("");
    if (root != null && !root.directory()) {
      throw noTable();
    }
    for (Storage.Entry entry : storage.list("")) {
      boolean own =
          entry.directory()
              && List.of(FileKind.LOG, FileKind.DATA).contains(entry.name())
              && storage.list(entry.name()).stream().allMatch(file -> isOwn(entry.name(), file));
      if (!own && !entry.name().startsWith(".")) {
        throw new ColstoreException(
            "Cannot create a table at "
                + storage.location()
                + ": it is not a colstore table, and it is not empty (it holds "
                + entry.name()
                + "). Choose another path, or remove those files yourself.");
      }
    }
  }

  private static boolean isOwn(String directory, Storage.Entry file) {
    return directory.equals(FileKind.LOG)
        ? Log.isLogFile(file) || file.name().equals(LocalStorage.STAGED)
        : FileKind.isData(file);
  }

  /**
   * Deletes the table's files, and the directory if nothing else is in it. The log goes first and
   * from old to new, so a drop that is cut short never shows an older version as the latest.
   */
  void delete() {
    for (String directory : List.of(FileKind.LOG, FileKind.DATA)) {
      storage.list(directory).stream()
          .filter(file -> isOwn(directory, file) && !file.directory())
          .map(file -> directory + "/" + file.name())
          .sorted()
          .forEach(storage::delete);
    }
    storage.list(STAGED).forEach(file -> storage.delete(STAGED + "/" + file.name()));
    List.of(STAGED, FileKind.LOG, FileKind.DATA, "").forEach(storage::delete);
  }
}
