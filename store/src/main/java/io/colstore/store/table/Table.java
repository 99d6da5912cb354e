package io.colstore.store.table;

import io.colstore.store.definition.Definition;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.log.Commit;
import io.colstore.store.log.Log;
import io.colstore.store.log.Snapshot;
import io.colstore.store.storage.Storage;
import java.time.Instant;
import java.util.List;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * A place where a table is, or can be made. It is cheap, thread-safe, and holds nothing to close.
 */
public final class Table {
  private final Log log;

  private Table(Storage storage) {
    log = new Log(storage);
  }

  public static Table at(Storage storage) {
    return new Table(storage);
  }

  public Storage storage() {
    return log.storage();
  }

  /** The latest version, or null if there is no table. */
  public @Nullable Snapshot find() {
    return log.latest();
  }

  public Snapshot latest() {
    Snapshot latest = find();
    if (latest == null) {
      throw new TableDirectory(storage()).noTable();
    }
    return latest;
  }

  /** A version that is still retained. */
  public Snapshot at(long version) {
    Snapshot latest = latest();
    if (version < latest.expired().version() || version > latest.version()) {
      throw new ColstoreException(
          "The table "
              + storage().location()
              + " has no version "
              + version
              + ": its versions are "
              + latest.expired().version()
              + " to "
              + latest.version()
              + ".");
    }
    return version == latest.version() ? latest : log.rebuild(version);
  }

  /** The version that was the latest at an instant. */
  public Snapshot asOf(Instant instant) {
    Snapshot latest = latest();
    long version = log.versionAt(latest, instant);
    if (version < latest.expired().version()) {
      throw new ColstoreException(
          "The table "
              + storage().location()
              + " has no version as of "
              + instant
              + ": its earliest is from "
              + log.commit(latest.expired().version()).header().time()
              + ".");
    }
    return at(version);
  }

  /** The commits of the retained versions, oldest first. */
  public List<Commit.Header> history() {
    Snapshot latest = latest();
    return LongStream.rangeClosed(latest.expired().version(), latest.version())
        .mapToObj(version -> log.commit(version).header())
        .toList();
  }

  /** Begins the transaction that creates the table. */
  public Transaction create(Definition definition, String operation) {
    new TableDirectory(storage()).checkFree();
    return new Transaction(log, null, definition, operation);
  }

  /** Begins a transaction whose changes were planned on {@code base}. */
  public Transaction begin(Snapshot base, String operation) {
    return new Transaction(log, base, base.definition(), operation);
  }

  /** Deletes the table, and leaves any file that is not colstore's. */
  public void drop() {
    new TableDirectory(storage()).delete();
    log.forget();
  }
}
