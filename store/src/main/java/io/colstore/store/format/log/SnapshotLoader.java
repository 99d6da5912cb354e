package io.colstore.store.format.log;

import io.colstore.store.error.DamagedFileException;
import io.colstore.store.io.FileKind;
import io.colstore.store.io.Storage;
import org.jspecify.annotations.Nullable;

/** Replays the files of a log into snapshots. */
final class SnapshotLoader {
  private static final int INTERVAL = CommitLog.CHECKPOINT_INTERVAL;

  private final CommitLog log;
  private final Storage storage;

  SnapshotLoader(CommitLog log) {
    this.log = log;
    storage = log.storage();
  }

  /** Starts from an earlier snapshot, the nearest sound checkpoint, or the first commit. */
  Snapshot version(long version, @Nullable Snapshot earlier) {
    SnapshotBuilder replay;
    Commit.Header last;
    if (earlier != null
        && earlier.version() <= version
        && earlier.version() >= version - version % INTERVAL) {
      replay = new SnapshotBuilder(earlier);
      last = earlier.commit();
    } else {
      Commit first = startFor(version);
      replay = new SnapshotBuilder(storage);
      apply(replay, first.header().version() == 0 ? FileKind.COMMIT : FileKind.CHECKPOINT, first);
      last = first.header();
    }
    while (last.version() < version) {
      Commit next = log.commit(last.version() + 1);
      if (next.header().parent() != last.id()) {
        throw new DamagedFileException(
            storage.describe(FileKind.COMMIT.name(last.version() + 1)),
            "it does not follow the commit before it");
      }
      apply(replay, FileKind.COMMIT, next);
      last = next.header();
    }
    return replay.snapshot(last);
  }

  void apply(SnapshotBuilder replay, FileKind kind, Commit commit) {
    replay.apply(commit, storage.describe(kind.name(commit.header().version())));
  }

  private Commit startFor(long version) {
    DamagedFileException fault = null;
    for (long at = version - version % INTERVAL; at > 0; at -= INTERVAL) {
      try {
        Commit checkpoint = Commit.read(storage, FileKind.CHECKPOINT, at);
        if (checkpoint != null) {
          return checkpoint;
        }
        throw FileKind.CHECKPOINT.missing(storage, at);
      } catch (DamagedFileException e) {
        fault = fault == null ? e : fault;
        if (storage.find(FileKind.COMMIT.name(at - INTERVAL + 1)) == null) {
          throw fault;
        }
      }
    }
    return log.commit(0);
  }
}
