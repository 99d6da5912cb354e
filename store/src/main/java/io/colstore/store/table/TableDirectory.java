package io.colstore.store.table;

import io.colstore.store.error.ColstoreException;
import io.colstore.store.format.log.CommitLog;
import io.colstore.store.io.FileKind;
import io.colstore.store.io.LocalStorage;
import io.colstore.store.io.Storage;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * Tells colstore's files from others, so that it never takes over or deletes what is not its own.
 */
final class TableDirectory {
  private static final String STAGED = FileKind.LOG + "/" + LocalStorage.STAGED;

  /** Hidden names that are a table of this or another format, or a write to one. */
  private static final Set<String> OF_A_TABLE =
      Set.of(
          FileKind.LOG,
          "_delta_log",
          "_spark_metadata",
          "_metadata",
          "_common_metadata",
          "_temporary",
          "_symlink_format_manifest",
          "_versions",
          ".hoodie");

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
   * Allows a new table where there is nothing but hidden files, such as a checkpoint of a stream,
   * or those of a write that has not committed.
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
      if (!own && !isHidden(entry.name())) {
        throw new ColstoreException(
            "Cannot create a table at "
                + storage.location()
                + ": it is not a colstore table, and it is not empty (it holds "
                + entry.name()
                + "). Choose another path, or remove those files yourself.");
      }
    }
    checkOutsideTables();
  }

  /** As in Spark's file sources, {@code _column=value} is a partition. */
  private static boolean isHidden(String name) {
    return (name.startsWith(".") || (name.startsWith("_") && !name.contains("=")))
        && !OF_A_TABLE.contains(name);
  }

  /** The outer table would never show the rows. */
  private void checkOutsideTables() {
    for (Storage above = storage.parent(); above != null; above = above.parent()) {
      if (holdsTable(above)) {
        throw new ColstoreException(
            ("Cannot create a table at %s: it lies inside the table %s, whose partitions are not directories."
                    + " Write to that table's own path, with the partition columns among the rows, or choose a path outside it.")
                .formatted(storage.location(), above.location()));
      }
    }
  }

  private static boolean holdsTable(Storage directory) {
    try {
      return directory.list(FileKind.LOG).stream()
          .anyMatch(file -> FileKind.COMMIT.number(file) >= 0);
    } catch (UncheckedIOException _) {
      // A user may well be shut out of the directories above their own.
      return false;
    }
  }

  private static boolean isOwn(String directory, Storage.Entry file) {
    return directory.equals(FileKind.LOG)
        ? CommitLog.isLogFile(file) || file.name().equals(LocalStorage.STAGED)
        : FileKind.isData(file);
  }

  /**
   * Deletes the table's files, and the directory if nothing else is in it. The log goes first and
   * from old to new, so a drop that is cut short never shows an older version as the latest. All
   * are listed first, since a new table can be made as soon as the log is gone.
   */
  void delete() {
    List<String> files = new ArrayList<>();
    for (String directory : List.of(FileKind.LOG, FileKind.DATA)) {
      storage.list(directory).stream()
          .filter(file -> isOwn(directory, file) && !file.directory())
          .map(file -> directory + "/" + file.name())
          .sorted()
          .forEach(files::add);
    }
    files.forEach(storage::delete);
    storage.list(STAGED).forEach(file -> storage.delete(STAGED + "/" + file.name()));
    List.of(STAGED, FileKind.LOG, FileKind.DATA, "").forEach(storage::delete);
  }
}
