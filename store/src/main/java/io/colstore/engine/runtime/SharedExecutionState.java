package io.colstore.engine.runtime;

import io.colstore.engine.operator.SharedStages;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** What the tasks of one execution share in this JVM, counted by reference. */
final class SharedExecutionState {
  /** An executor is never told that a query has ended; this is long enough for a next task. */
  private static final long IDLE_MILLIS = 1000;

  /** Guards the fields of its values too. */
  private static final Map<UUID, SharedExecutionState> OPEN = new HashMap<>();

  private final UUID execution;
  private final SharedStages stages = new SharedStages();
  private int users;
  private int tasksLeft;
  private long taken;

  private SharedExecutionState(UUID execution, int tasks) {
    this.execution = execution;
    tasksLeft = tasks;
  }

  /** The caller releases the result once. */
  static SharedExecutionState take(UUID execution, int tasks) {
    synchronized (OPEN) {
      SharedExecutionState lease =
          OPEN.computeIfAbsent(execution, _ -> new SharedExecutionState(execution, tasks));
      lease.users++;
      lease.taken++;
      return lease;
    }
  }

  /** Frees what an execution shares as soon as no task uses it. */
  static void end(UUID execution) {
    synchronized (OPEN) {
      SharedExecutionState lease = OPEN.get(execution);
      if (lease != null) {
        lease.tasksLeft = 0;
        lease.freeIfIdleSince(lease.taken);
      }
    }
  }

  SharedStages stages() {
    return stages;
  }

  void release(boolean complete) {
    synchronized (OPEN) {
      users--;
      tasksLeft = complete ? tasksLeft - 1 : 0;
      long now = taken;
      if (tasksLeft <= 0) {
        freeIfIdleSince(now);
      } else if (users == 0) {
        CompletableFuture.delayedExecutor(IDLE_MILLIS, TimeUnit.MILLISECONDS, Runnable::run)
            .execute(() -> freeIfIdleSince(now));
      }
    }
  }

  private void freeIfIdleSince(long then) {
    synchronized (OPEN) {
      if (users == 0 && taken == then && OPEN.remove(execution, this)) {
        stages.close();
      }
    }
  }
}
