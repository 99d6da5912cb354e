package io.colstore.store.read.delta;

import io.colstore.memory.MemoryLimitException;
import io.colstore.store.error.DamagedFileException;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.log.CommitLog;
import io.colstore.store.format.log.DeltaState;
import io.colstore.store.io.FileKind;
import io.colstore.store.io.Storage;
import java.time.Duration;
import java.util.function.Supplier;

/** Opens the delta of a snapshot, replaying only the commits that this JVM has not seen. */
public final class Delta {
  static final DeltaCache CACHE = new DeltaCache();

  private Delta() {}

  /**
   * The delta's rows, deleted ones included, in the definition's schema. The caller closes them.
   */
  public static DeltaRows open(Storage storage, TableDefinition definition, DeltaState state) {
    DeltaCache.Key key =
        new DeltaCache.Key(
            storage.location(), definition.id(), state.start().row(), DeltaLayout.of(definition));
    return withRoom(() -> open(new CommitLog(storage), key, state));
  }

  /** Frees what is held for a table, each part as soon as it has no lease. */
  public static void forget(Storage storage) {
    CACHE.forget(storage.location());
  }

  /** Frees the deltas that nobody is reading. */
  public static void freeIdle() {
    CACHE.removeIdle(Duration.ZERO);
  }

  /** Runs a step, and if the budget refuses it, once more without the deltas that nobody reads. */
  static <T> T withRoom(Supplier<T> step) {
    try {
      return step.get();
    } catch (MemoryLimitException e) {
      CACHE.shrinkTo(0);
      return step.get();
    }
  }

  private static DeltaRows open(CommitLog log, DeltaCache.Key key, DeltaState state) {
    DeltaCache.Entry entry = CACHE.acquire(key);
    if (!entry.columns().holds(state) && !replay(entry, log, state, /* usePacks= */ true)) {
      // What was replayed, or a pack, may be from a copy of the table that went another way.
      entry = DeltaCache.unshared(key);
      if (!replay(entry, log, state, /* usePacks= */ false)) {
        throw new DamagedFileException(
            log.storage().describe(FileKind.COMMIT.name(state.lastVersion())),
            "it and the commits before it do not hold the "
                + state.rows()
                + " rows that the table's delta had; the table may have been replaced while it was read");
      }
      CACHE.share(entry);
    }
    return new DeltaRows(entry, state.rows());
  }

  /** Unless it succeeds, it releases the entry and takes it out of the cache. */
  private static boolean replay(
      DeltaCache.Entry entry, CommitLog log, DeltaState state, boolean usePacks) {
    boolean replayed = false;
    try {
      replayed = entry.columns().replay(log, state, usePacks);
      CACHE.leaveRoom();
      return replayed;
    } finally {
      if (!replayed) {
        CACHE.remove(entry);
        entry.release();
      }
    }
  }
}
