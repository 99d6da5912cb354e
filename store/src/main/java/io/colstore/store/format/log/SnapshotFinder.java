package io.colstore.store.format.log;

import io.colstore.store.error.DamagedFileException;
import io.colstore.store.io.FileKind;
import io.colstore.store.io.Storage;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Finds the end of a log, starting from the snapshot that this JVM last saw of its table. */
final class SnapshotFinder {
  private static final int MAX_CACHED_TABLES = 512;
  private static final Map<String, Snapshot> KNOWN = new ConcurrentHashMap<>();

  private final CommitLog log;
  private final Storage storage;
  private final SnapshotLoader rebuild;

  SnapshotFinder(CommitLog log) {
    this.log = log;
    storage = log.storage();
    rebuild = new SnapshotLoader(log);
  }

  /** Null if there is no table. */
  @Nullable Snapshot find() {
    Snapshot known = known();
    if (known != null && isListedLast(known.commit())) {
      return known;
    }
    // Read first: what it names was committed before the search begins, so it must be found.
    long head = LogHead.read(storage);
    Snapshot latest =
        known != null && head - known.version() <= 2 * CommitLog.CHECKPOINT_INTERVAL
            ? toEnd(known)
            : null;
    if (latest == null || latest.version() < head) {
      latest = load(head);
    }
    remember(latest);
    return latest;
  }

  @Nullable Snapshot known() {
    Snapshot known = KNOWN.get(storage.location());
    // Another session may have other credentials.
    return known == null ? null : known.on(storage);
  }

  /**
   * Whether a commit still ends the log, if a listing can stand in for reading the head and looking
   * for the next commit. The steps are those of {@link #toEnd}, in their order.
   */
  private boolean isListedLast(Commit.Header last) {
    Map<String, Predicate<byte[]>> later = storage.filesAfter(FileKind.COMMIT.name(last.version()));
    if (later == null
        || !Set.of(LogHead.NAME, FileKind.PACK.name(last.version())).containsAll(later.keySet())) {
      return false;
    }
    Predicate<byte[]> head = later.get(LogHead.NAME);
    return (head == null
            || LogHead.names(storage, last, head)
            || LogHead.read(storage) <= last.version())
        && log.holds(last.version(), last.id());
  }

  private @Nullable Snapshot load(long head) {
    long version = head >= 0 ? head : log.lastListed();
    while (version >= 0) {
      try {
        Snapshot latest = toEnd(rebuild.version(version, null));
        if (latest != null) {
          // The head may lag, so a commit that is missing after it would pass for the end.
          if (storage.find(FileKind.COMMIT.name(latest.version() + 2)) != null) {
            log.commit(latest.version() + 1);
          }
          return latest;
        }
        throw new DamagedFileException(
            storage.describe(FileKind.COMMIT.name(version)),
            "it is missing, or the commits after it belong to another table");
      } catch (DamagedFileException e) {
        // No damage, if the table was meanwhile cleaned up, dropped or made again.
        long now = Math.max(log.lastListed(), LogHead.read(storage));
        if (now == version) {
          throw e;
        }
        version = now;
      }
    }
    return null;
  }

  /**
   * Follows the log from a snapshot to its end; null if the snapshot is not, or no longer, in it.
   */
  private @Nullable Snapshot toEnd(Snapshot start) {
    SnapshotBuilder replay = new SnapshotBuilder(start);
    Commit.Header last = start.commit();
    for (Commit next = log.find(last.version() + 1);
        next != null;
        next = log.find(last.version() + 1)) {
      if (next.header().parent() != last.id()) {
        return null;
      }
      rebuild.apply(replay, FileKind.COMMIT, next);
      last = next.header();
    }
    // Clean-ups go from old to new: if the next commit was cleaned away, so was this one.
    if (!log.holds(last.version(), last.id())) {
      return null;
    }
    return last.id() == start.commit().id() ? start : replay.snapshot(last);
  }

  /** Keeps a snapshot for the next search to start from, or with null, drops it. */
  void remember(@Nullable Snapshot latest) {
    if (latest == null) {
      KNOWN.remove(storage.location());
    } else if (KNOWN.put(storage.location(), latest) == null && KNOWN.size() > MAX_CACHED_TABLES) {
      KNOWN.keySet().stream()
          .skip(ThreadLocalRandom.current().nextInt(MAX_CACHED_TABLES))
          .findFirst()
          .ifPresent(KNOWN::remove);
    }
  }
}
