package io.colstore.store.maintenance.verify;

import io.colstore.store.format.log.Action;
import io.colstore.store.format.log.Commit;
import io.colstore.store.format.log.CommitLog;
import io.colstore.store.format.log.LogHead;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.format.log.SnapshotBuilder;
import io.colstore.store.io.FileKind;
import io.colstore.store.io.Storage;
import io.colstore.store.read.delta.DeltaPacker;
import java.util.List;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Replays every file of a log. After a fault it starts again from the next checkpoint. */
final class LogCheck {
  private final Storage storage;
  private final FaultCollector faults;
  private final NavigableSet<Long> commits = new TreeSet<>();
  private final NavigableSet<Long> checkpoints = new TreeSet<>();
  private final NavigableSet<Long> packs = new TreeSet<>();
  private final NavigableSet<Long> versions = new TreeSet<>();

  /** The version that was looked at last; null if it could not be rebuilt. */
  private @Nullable Snapshot state;

  LogCheck(Storage storage, FaultCollector faults) {
    this.storage = storage;
    this.faults = faults;
    // Read first: what it names was committed before the listing begins.
    long head = LogHead.read(storage);
    for (Storage.Entry file : storage.list(FileKind.LOG)) {
      commits.add(FileKind.COMMIT.number(file));
      checkpoints.add(FileKind.CHECKPOINT.number(file));
      packs.add(FileKind.PACK.number(file));
    }
    versions.add(head);
    versions.addAll(commits);
    versions.addAll(checkpoints);
    List.of(commits, checkpoints, packs, versions).forEach(numbers -> numbers.remove(-1L));
    Storage.Entry hint = head < 0 ? storage.find(LogHead.NAME) : null;
    if (hint != null && hint.size() > 0) {
      faults.add(LogHead.NAME, "its checksum does not match; the next commit writes it anew");
    }
  }

  boolean isEmpty() {
    return versions.isEmpty();
  }

  /** Collects the data files of the retained versions, and returns the latest if it is known. */
  @Nullable Snapshot run(ReferencedFiles data) {
    long oldest = oldestRetained();
    long needed = start(oldest);
    boolean collecting = false;
    for (long version : versions) {
      Commit commit = commits.contains(version) ? read(FileKind.COMMIT, version) : null;
      replay(commit, version);
      if (checkpoints.contains(version)) {
        compareCheckpoint(commit, version);
      }
      Snapshot now = state;
      if (version >= oldest && now != null && !collecting) {
        data.addAll(now);
        needed = now.delta().rows() == 0 ? needed : Math.min(needed, now.delta().start().version());
      }
      if ((version > oldest || oldest == 0) && commit != null) {
        data.add(commit, now);
      }
      collecting = version >= oldest && now != null;
    }
    // Clean-ups go from old to new, so they leave no gap.
    reportGaps(commits.isEmpty() ? needed : Math.min(needed, commits.first()));
    for (long version : packs) {
      faults.check(
          FileKind.PACK.name(version), () -> DeltaPacker.check(new CommitLog(storage), version));
    }
    return state;
  }

  private @Nullable Commit read(FileKind kind, long version) {
    return faults.read(
        kind.name(version),
        () -> {
          Commit commit = Commit.read(storage, kind, version);
          if (commit == null) {
            throw kind.missing(storage, version);
          }
          commit
              .actions(Action.AppendRows.class)
              .forEach(rows -> DeltaPacker.decode(rows, storage.describe(kind.name(version))));
          return commit;
        });
  }

  /** What the last clean-up has announced. Any commit that cannot be read may have been one. */
  private long oldestRetained() {
    for (long version = versions.last(); version > 0; version--) {
      Commit commit = checkpoints.contains(version) ? read(FileKind.CHECKPOINT, version) : null;
      if (commit == null && commits.contains(version)) {
        commit = read(FileKind.COMMIT, version);
      }
      if (commit == null) {
        return Objects.requireNonNullElse(versions.lower(version), version);
      }
      Optional<Action.Expire> expire = commit.actions(Action.Expire.class).findFirst();
      if (expire.isPresent()) {
        return Math.clamp(expire.get().version(), 0, version);
      }
    }
    return 0;
  }

  /** The checkpoint that a version is replayed from, or 0. One whose writer died is no fault. */
  private long start(long version) {
    long at = version - version % CommitLog.CHECKPOINT_INTERVAL;
    while (at > 0 && !checkpoints.contains(at)) {
      if (!commits.contains(at - CommitLog.CHECKPOINT_INTERVAL + 1)) {
        faults.add(FileKind.CHECKPOINT.name(at), "it is missing");
        break;
      }
      at -= CommitLog.CHECKPOINT_INTERVAL;
    }
    return at;
  }

  private void replay(@Nullable Commit commit, long version) {
    Snapshot before = state;
    state = null;
    if (commit == null || (version > 0 && (before == null || before.version() != version - 1))) {
      return;
    }
    Commit.Header header = commit.header();
    if (before != null
        && (header.parent() != before.commit().id()
            || header.micros() <= before.commit().micros())) {
      faults.add(FileKind.COMMIT.name(version), "it does not follow the commit before it");
    } else {
      state = apply(before, FileKind.COMMIT, commit);
    }
  }

  private @Nullable Snapshot apply(@Nullable Snapshot before, FileKind kind, Commit commit) {
    String name = kind.name(commit.header().version());
    return faults.read(
        name,
        () -> {
          SnapshotBuilder replay =
              before == null ? new SnapshotBuilder(storage) : new SnapshotBuilder(before);
          replay.apply(commit, storage.describe(name));
          return replay.snapshot(commit.header());
        });
  }

  private void compareCheckpoint(@Nullable Commit commit, long version) {
    Commit checkpoint = read(FileKind.CHECKPOINT, version);
    Snapshot stored = checkpoint == null ? null : apply(null, FileKind.CHECKPOINT, checkpoint);
    Snapshot replayed = state;
    if (stored == null) {
      return;
    }
    if ((commit != null && !commit.header().equals(stored.commit()))
        || (replayed != null && !state(replayed).equals(state(stored)))) {
      faults.add(FileKind.CHECKPOINT.name(version), "it differs from what the commits give");
    } else {
      state = stored;
    }
  }

  private static List<Object> state(Snapshot snapshot) {
    return List.of(
        snapshot.definition(),
        snapshot.segments().parts(),
        snapshot.segments().loose(),
        snapshot.delta(),
        snapshot.expired(),
        snapshot.streams());
  }

  private void reportGaps(long first) {
    long next = first;
    for (long version : commits.tailSet(first)) {
      reportGap(next, version - 1);
      next = version + 1;
    }
    reportGap(next, versions.last());
  }

  private void reportGap(long from, long to) {
    if (from <= to) {
      faults.add(
          FileKind.COMMIT.name(from),
          "it is missing" + (from == to ? "" : ", as are the commits after it up to " + to));
    }
  }
}
