package io.colstore.store.write.commit;

import static java.util.Objects.requireNonNull;

import io.colstore.store.error.ColstoreException;
import io.colstore.store.error.DamagedFileException;
import io.colstore.store.format.log.Commit;
import io.colstore.store.format.log.CommitLog;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.io.FileKind;
import io.colstore.store.io.Storage;
import io.colstore.store.read.delta.DeltaPacker;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Commits changes to a table's log. Threads of one JVM take turns, and processes race for each
 * version.
 *
 * <pre>{@code
 * +--> read the latest version, V
 * |    draft the change against it            a conflict ends here
 * |    create the file of version V + 1 -+--> done; every 64th version gets a checkpoint
 * |                                      |
 * +--- pause <--- another writer has it -+
 * }</pre>
 */
public final class Committer {
  private static final System.Logger LOG = System.getLogger(Committer.class.getName());
  private static final long MAX_BACKOFF_NANOS = 20_000_000;

  /** A fixed number of locks for any number of tables. */
  private static final List<ReentrantLock> TURNS =
      Stream.generate(ReentrantLock::new).limit(256).toList();

  /** A failure after which the commit may or may not be in the log, so that its files must stay. */
  public static final class InDoubtException extends ColstoreException {
    private static final long serialVersionUID = 1;

    InDoubtException(String table, Throwable cause) {
      super(
          "The change to table "
              + table
              + " may or may not have been committed: "
              + cause.getMessage()
              + ". Look at the table's history before writing the same rows again.",
          cause);
    }
  }

  private final CommitLog log;

  public Committer(CommitLog log) {
    this.log = log;
  }

  ReentrantLock turn() {
    return TURNS.get(Math.floorMod(log.storage().location().hashCode(), TURNS.size()));
  }

  /** Commits durably, and returns the table as the commit left it. */
  public Snapshot commit(String operation, PendingChange change) {
    ReentrantLock turn = turn();
    turn.lock();
    try {
      Snapshot guessed = log.storage().isRemote() ? attemptAfterLastSeen(operation, change) : null;
      if (guessed != null) {
        return guessed;
      }
      for (int lost = 0; ; lost++) {
        Snapshot result = attempt(operation, change);
        if (result != null) {
          return result;
        }
        // Without a random pause, the same process could lose every race.
        LockSupport.parkNanos(
            ThreadLocalRandom.current().nextLong(Math.min(MAX_BACKOFF_NANOS, 1 + lost * 500_000L)));
      }
    } finally {
      turn.unlock();
    }
  }

  /**
   * Saves the round trips of reading the latest version. Creating the next one proves that the
   * guess was right. Nothing else does, so a refusal, or a draft with nothing to do, counts for
   * nothing.
   */
  private @Nullable Snapshot attemptAfterLastSeen(String operation, PendingChange change) {
    Snapshot seen = log.lastSeen();
    if (seen == null) {
      return null;
    }
    CommitDraft draft = new CommitDraft(log.storage(), seen);
    Commit commit;
    try {
      checkFeatures(seen);
      change.draft(seen, draft);
      if (draft.isEmpty()) {
        return null;
      }
      commit = draft.finish(operation);
    } catch (RuntimeException perhapsStale) {
      return null;
    }
    return publish(draft, commit);
  }

  private @Nullable Snapshot attempt(String operation, PendingChange change) {
    Snapshot latest = log.latest();
    if (latest != null) {
      checkFeatures(latest);
    }
    CommitDraft draft = new CommitDraft(log.storage(), latest);
    Commit commit;
    try {
      change.draft(latest, draft);
      if (draft.isEmpty()) {
        return requireNonNull(latest);
      }
      commit = draft.finish(operation);
    } catch (DamagedFileException e) {
      // A clean-up is a commit, so one that took the file has also won the race.
      if (latest != null && log.hasExpired(latest.expired().version())) {
        return null;
      }
      throw e;
    }
    return publish(draft, commit);
  }

  /** Null if another writer came first. */
  private @Nullable Snapshot publish(CommitDraft draft, Commit commit) {
    Snapshot result = draft.result(commit);
    if (!append(commit, result)) {
      draft.discard();
      return null;
    }
    if (CommitLog.isCheckpoint(result.version())) {
      checkpoint(result);
    }
    return result;
  }

  private void checkFeatures(Snapshot latest) {
    List<String> unknown =
        latest.commit().writerFeatures().stream()
            .filter(feature -> !latest.definition().writerFeatures().contains(feature))
            .toList();
    if (!unknown.isEmpty()) {
      throw FileKind.needsLaterRelease(
          "Writing to " + log.storage().location(), "the feature " + String.join(", ", unknown));
    }
  }

  private boolean append(Commit commit, Snapshot result) {
    try {
      return log.append(commit, result);
    } catch (UncheckedIOException e) {
      throw e instanceof Storage.UnknownOutcomeException || mayHold(commit)
          ? new InDoubtException(log.storage().location(), e)
          : e;
    }
  }

  private boolean mayHold(Commit commit) {
    try {
      return log.holds(commit.header().version(), commit.header().id());
    } catch (UncheckedIOException e) {
      return true;
    }
  }

  /**
   * The commit has succeeded, and a missing checkpoint only makes opening slower: so this never
   * fails.
   */
  private void checkpoint(Snapshot snapshot) {
    try {
      log.checkpoint(snapshot);
      DeltaPacker.write(log.storage(), snapshot);
    } catch (RuntimeException e) {
      LOG.log(
          System.Logger.Level.WARNING,
          "Could not write a checkpoint of " + log.storage().location(),
          e);
    }
  }
}
