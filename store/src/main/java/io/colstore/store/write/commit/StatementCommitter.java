package io.colstore.store.write.commit;

import io.colstore.store.error.ColstoreException;
import io.colstore.store.format.log.CommitLog;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.write.Cluster;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * Commits statements. Small appends that wait for their turn together share one commit, and so one
 * sync.
 *
 * <pre>
 * thread 1   leads: commits its rows as version 8 |
 * thread 2      waits                             | leads: commits its rows and 3's as version 9
 * thread 3         waits                          | is woken once version 9 is durable
 * </pre>
 */
public final class StatementCommitter {
  /** A shared commit takes in no further statement once it has this many. */
  private static final int MAX_SHARERS = 64;

  /** Other kinds of commit wake nobody when they end their turn. */
  private static final long POLL_NANOS = 1_000_000;

  private static final class Waiting {
    final Thread thread = Thread.currentThread();
    final String table;
    final Statement statement;
    final CompletableFuture<Snapshot> result = new CompletableFuture<>();

    Waiting(String table, Statement statement) {
      this.table = table;
      this.statement = statement;
    }

    /** The leader is awake, and a permit would cut short whatever park it comes to next. */
    void wake() {
      if (!thread.equals(Thread.currentThread())) {
        LockSupport.unpark(thread);
      }
    }
  }

  private static final Queue<Waiting> WAITING = new ConcurrentLinkedQueue<>();

  private StatementCommitter() {}

  /**
   * Commits durably, and returns the table as the commit left it. With a cluster, many primary keys
   * are looked up there.
   */
  public static Snapshot commit(
      CommitLog log, String operation, Statement statement, @Nullable Cluster cluster) {
    if (!statement.isSmallAppend()) {
      return commitAlone(log, operation, statement, cluster);
    }
    if (!statement.has(Statement.Option.LAST_KEY_WINS)) {
      // A key that comes twice must fail this statement alone.
      try (StatementChange change = new StatementChange(log, statement)) {
        change.prepare();
      }
    }
    Waiting own = new Waiting(log.storage().location(), statement);
    WAITING.add(own);
    ReentrantLock turn = new Committer(log).turn();
    // One whose rows another thread has committed must not queue for the turn, or it misses the
    // next commit.
    while (!own.result.isDone()) {
      if (turn.tryLock()) {
        lead(log, operation, own, turn);
      } else {
        LockSupport.parkNanos(POLL_NANOS);
      }
    }
    if (own.result.isCompletedExceptionally()) {
      Throwable failure = own.result.exceptionNow();
      throw failure instanceof RuntimeException cause
          ? cause
          : new Committer.InDoubtException(own.table, failure);
    }
    return own.result.join();
  }

  private static void lead(CommitLog log, String operation, Waiting own, ReentrantLock turn) {
    try {
      if (!own.result.isDone()) {
        commitWaiting(log, operation, own);
      }
    } finally {
      turn.unlock();
      WAITING.stream()
          .filter(next -> next.table.equals(own.table))
          .findFirst()
          .ifPresent(Waiting::wake);
    }
  }

  private static void commitWaiting(CommitLog log, String operation, Waiting own) {
    List<Waiting> sharers =
        WAITING.stream()
            .filter(
                other ->
                    other.table.equals(own.table) && other.statement.mayShareWith(own.statement))
            .limit(MAX_SHARERS)
            .toList();
    WAITING.removeAll(sharers);
    commitTogether(log, operation, sharers);
    sharers.forEach(Waiting::wake);
  }

  private static void commitTogether(CommitLog log, String operation, List<Waiting> sharers) {
    try (GroupCommit group =
        new GroupCommit(log, sharers.stream().map(sharer -> sharer.statement).toList())) {
      group.prepare();
      Snapshot result = new Committer(log).commit(operation, group);
      sharers.forEach(sharer -> sharer.result.complete(result));
    } catch (RuntimeException | Error e) {
      if (sharers.size() > 1 && e.getClass() == ColstoreException.class) {
        // A plain refusal has committed nothing, and may be the fault of one of them alone.
        sharers.forEach(sharer -> commitTogether(log, operation, List.of(sharer)));
      } else {
        sharers.forEach(sharer -> sharer.result.completeExceptionally(e));
      }
    }
  }

  private static Snapshot commitAlone(
      CommitLog log, String operation, Statement statement, @Nullable Cluster cluster) {
    try (StatementChange change = new StatementChange(log, statement, cluster)) {
      change.prepare();
      return new Committer(log).commit(operation, change);
    }
  }
}
