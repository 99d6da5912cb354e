package io.colstore.store.format.log;

import io.colstore.store.error.ConflictException;
import io.colstore.store.error.DamagedFileException;
import io.colstore.store.io.FileKind;
import io.colstore.store.io.Storage;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The commits of one table. Every call looks at the files, so it sees what other processes did;
 * what was replayed before is kept per JVM and only checked. Readers take no locks.
 *
 * <p>Version 66 is the checkpoint of 64 and the two commits after it. Names have 20 digits.
 *
 * <pre>
 * _log/00..064.commit       each commit names the id of the one before it
 * _log/00..064.checkpoint   the whole state at version 64
 * _log/00..064.rows         the rows that commits 1 to 64 added to the delta; only a shortcut
 * _log/00..065.commit
 * _log/00..066.commit       whoever creates this name first has committed version 66
 * _log/head                 66; only a hint
 * </pre>
 */
public final class CommitLog {
  /** Every version that is a multiple of this has a checkpoint, unless its writer died first. */
  public static final int CHECKPOINT_INTERVAL = 64;

  private final Storage storage;

  public CommitLog(Storage storage) {
    this.storage = storage;
  }

  public Storage storage() {
    return storage;
  }

  /** The latest version, or null if there is no table. */
  public @Nullable Snapshot latest() {
    return new SnapshotFinder(this).find();
  }

  /** The version that this JVM saw last, which may no longer be the latest, or in the log. */
  public @Nullable Snapshot lastSeen() {
    return new SnapshotFinder(this).known();
  }

  /** Whether a clean-up has given up a version, or the table is gone. */
  public boolean hasExpired(long version) {
    Snapshot latest = latest();
    return latest == null || version < latest.expired().version();
  }

  /**
   * Reads files of the versions that a snapshot retains. If a clean-up takes one meanwhile, that is
   * no damage, and the work starts again on the latest snapshot.
   */
  public <T> T reading(Snapshot seen, Function<Snapshot, T> work) {
    for (Snapshot snapshot = seen; ; ) {
      try {
        return work.apply(snapshot);
      } catch (DamagedFileException e) {
        Snapshot latest = latest();
        if (latest == null || latest.expired().version() <= snapshot.expired().version()) {
          throw e;
        }
        snapshot = latest;
      }
    }
  }

  /** Does work that reads the files of one version, and is in conflict with their clean-up. */
  public <T> T whileRetained(Snapshot base, Supplier<T> work) {
    try {
      return work.get();
    } catch (DamagedFileException e) {
      throw hasExpired(base.version()) ? expired() : e;
    }
  }

  /** The refusal of a change that needs a version which a clean-up has given up. */
  public ConflictException expired() {
    return new ConflictException(
        storage.location(), "the version that the statement read is past the table's retention");
  }

  /** Drops what this JVM has replayed, so that the next call opens the table from its files. */
  public void forget() {
    new SnapshotFinder(this).remember(null);
  }

  /** The greatest version that a file of the log is named after, or -1. */
  long lastListed() {
    return storage.list(FileKind.LOG).stream()
        .mapToLong(file -> Math.max(FileKind.COMMIT.number(file), FileKind.CHECKPOINT.number(file)))
        .max()
        .orElse(-1);
  }

  /** Replays a version from the nearest sound checkpoint, or from the first commit. */
  public Snapshot rebuild(long version) {
    return rebuild(version, null);
  }

  /** The same, but from an earlier snapshot if that is nearer. */
  public Snapshot rebuild(long version, @Nullable Snapshot earlier) {
    return new SnapshotLoader(this).version(version, earlier);
  }

  public @Nullable Commit find(long version) {
    return Commit.read(storage, FileKind.COMMIT, version);
  }

  /** A commit or a checkpoint, or null if it is missing or damaged. */
  public @Nullable Commit findSound(FileKind kind, long version) {
    try {
      return Commit.read(storage, kind, version);
    } catch (DamagedFileException e) {
      return null;
    }
  }

  public Commit commit(long version) {
    Commit commit = find(version);
    if (commit == null) {
      throw FileKind.COMMIT.missing(storage, version);
    }
    return commit;
  }

  /** The last version committed at or before an instant, or one less than the earliest retained. */
  public long versionAt(Snapshot latest, Instant instant) {
    long low = latest.expired().version();
    long high = latest.version() + 1;
    while (low < high) {
      long middle = (low + high) >>> 1;
      if (commit(middle).header().time().isAfter(instant)) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low - 1;
  }

  /** Whether the log has the commit with this id at this version. */
  public boolean holds(long version, long id) {
    byte[] start = storage.read(FileKind.COMMIT.name(version), Commit.ID_END);
    return start != null
        && start.length == Commit.ID_END
        && ByteBuffer.wrap(start).order(ByteOrder.LITTLE_ENDIAN).getLong(FileKind.HEADER_BYTES)
            == id;
  }

  /**
   * Tries to make a commit the next one. It fails if another came first, and also if its parent has
   * been cleaned away or dropped, since the free name is then not the end of the log.
   *
   * @param result the table with the commit applied
   * @return whether the commit is now durable
   */
  public boolean append(Commit commit, Snapshot result) {
    long version = result.version();
    BooleanSupplier atEnd =
        () -> version == 0 ? lastListed() < 0 : holds(version - 1, commit.header().parent());
    if (storage.publish(
            FileKind.COMMIT.name(version),
            commit.encode(FileKind.COMMIT),
            atEnd,
            LogHead.after(storage, commit.header()))
        == Storage.Outcome.REFUSED) {
      return false;
    }

    new SnapshotFinder(this).remember(result);
    return true;
  }

  public static boolean isCheckpoint(long version) {
    return version > 0 && version % CHECKPOINT_INTERVAL == 0;
  }

  /** Stores a snapshot, unless that has been done. */
  public void checkpoint(Snapshot snapshot) {
    new CheckpointWriter(this).write(snapshot);
  }

  /** Whether a file in {@code _log} is one that colstore writes. */
  public static boolean isLogFile(Storage.Entry file) {
    return LogHead.NAME.equals(FileKind.LOG + "/" + file.name())
        || Stream.of(FileKind.COMMIT, FileKind.CHECKPOINT, FileKind.PACK)
            .anyMatch(kind -> kind.number(file) >= 0);
  }
}
