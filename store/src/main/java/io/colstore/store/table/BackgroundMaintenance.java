package io.colstore.store.table;

import io.colstore.store.error.ConflictException;
import io.colstore.store.format.log.CommitLog;
import io.colstore.store.format.log.LiveSegment;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.io.FileKind;
import io.colstore.store.maintenance.merge.MergeStepRunner;
import io.colstore.store.maintenance.merge.Merger;
import io.colstore.store.maintenance.vacuum.Vacuum;
import io.colstore.store.table.MaintenanceScheduler.Worker;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;

/**
 * The background work of writers with {@code autoMerge}: a fast merger for the delta and small
 * runs, a slow one for large runs, and the vacuum. What an exit leaves unfinished is files that no
 * commit names.
 */
final class BackgroundMaintenance {
  private static final System.Logger LOG = System.getLogger(BackgroundMaintenance.class.getName());

  /** Writers merge for themselves once the delta is this many times as large as it should get. */
  private static final double MAX_DELTA_LOAD = 3;

  /** Likewise once this many small segments wait to be merged. */
  private static final int MAX_SMALL_BACKLOG = 8;

  /** A burst of commits is looked at once. */
  private static final Duration MERGE_DELAY = Duration.ofMillis(50);

  private static volatile WeakReference<Object> lastTidy = new WeakReference<>(null);

  private final CommitLog log;
  private final MergeStepRunner runner;
  private final MaintenanceScheduler scheduler;

  BackgroundMaintenance(CommitLog log, MergeStepRunner runner) {
    this.log = log;
    this.runner = runner;
    scheduler = new MaintenanceScheduler(log.storage().location());
  }

  /** Looks at a table soon, after a commit. */
  void schedule(Snapshot latest) {
    if (latest.definition().autoMerge()) {
      if (!latest.segments().isEmpty() || Merger.deltaLoad(latest) > 1) {
        schedule(Worker.FAST, MERGE_DELAY);
      }
      // A vacuum follows a write after an eighth of the retention, and within an hour.
      Duration eighth = latest.definition().retention().dividedBy(8);
      schedule(Worker.VACUUM, Duration.ofSeconds(Math.clamp(eighth.toSeconds(), 1, 3600)));
    }
  }

  private void schedule(Worker worker, Duration delay) {
    scheduler.schedule(worker, delay, () -> attempt(() -> work(worker)));
  }

  /** Does one merge and queues up again, so that no table keeps the thread from the others. */
  private boolean work(Worker worker) {
    Snapshot latest = log.latest();
    if (latest == null || !latest.definition().autoMerge()) {
      return false;
    }
    if (worker == Worker.VACUUM) {
      return !new Vacuum(log, latest.definition().retention()).run(latest, false).isEmpty();
    }
    boolean merged = true;
    try {
      merged = new Merger(log, runner).mergeNext(latest, worker == Worker.SLOW);
    } catch (ConflictException e) {
      LOG.log(System.Logger.Level.DEBUG, "A merge gave way", e);
    }
    if (merged) {
      schedule(Worker.FAST, Duration.ZERO);
    }
    if (worker == Worker.FAST) {
      schedule(Worker.SLOW, MERGE_DELAY);
    }
    return merged;
  }

  /** Maintenance never fails a statement, and the next commit tries again. */
  private boolean attempt(BooleanSupplier work) {
    try {
      return work.getAsBoolean();
    } catch (RuntimeException e) {
      boolean expected =
          e instanceof CancellationException
              || e instanceof ConflictException
              || Thread.currentThread().isInterrupted()
              || log.storage().find(FileKind.LOG) == null;
      LOG.log(
          expected ? System.Logger.Level.DEBUG : System.Logger.Level.WARNING,
          "The maintenance of " + log.storage().location() + " failed",
          e);
      return false;
    }
  }

  /**
   * Has a writer do the small merges, and the vacuum, that have fallen far behind: because it
   * outruns the background threads, or because each job before it exited first.
   */
  void catchUp(Snapshot seen) {
    if (!seen.definition().autoMerge()) {
      return;
    }
    if (isBehind(seen)) {
      scheduler.exclusively(List.of(Worker.FAST), () -> attempt(this::mergeWhileBehind));
    }
    if (!scheduler.isWaiting(Worker.VACUUM)) {
      attempt(() -> Vacuum.isOverdue(log, seen) && work(Worker.VACUUM));
    }
  }

  private boolean mergeWhileBehind() {
    Snapshot latest = log.latest();
    while (latest != null && isBehind(latest) && new Merger(log, runner).mergeNext(latest, false)) {
      latest = log.latest();
    }
    return true;
  }

  /**
   * Only loose segments are counted, and only when they have changed, so a small commit to a large
   * table stays cheap.
   */
  @SuppressWarnings("ReferenceEquality") // Snapshots share the map until a segment changes.
  private boolean isBehind(Snapshot latest) {
    if (Merger.deltaLoad(latest) > MAX_DELTA_LOAD) {
      return true;
    }
    Map<Long, LiveSegment> loose = latest.segments().loose();
    if (loose.size() < MAX_SMALL_BACKLOG || lastTidy.get() == loose) {
      return false;
    }
    boolean behind = Merger.smallBacklog(latest) >= MAX_SMALL_BACKLOG;
    if (!behind) {
      lastTidy = new WeakReference<>(loose);
    }
    return behind;
  }
}
