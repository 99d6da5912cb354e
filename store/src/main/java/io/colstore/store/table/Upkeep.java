package io.colstore.store.table;

import static java.util.Objects.requireNonNull;

import io.colstore.store.error.ConflictException;
import io.colstore.store.log.Log;
import io.colstore.store.log.Snapshot;
import io.colstore.store.merge.Merger;
import io.colstore.store.merge.StepRunner;
import io.colstore.store.storage.FileKind;
import io.colstore.store.vacuum.Vacuum;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The background work of writers with {@code autoMerge}: a fast merger for the delta and small
 * runs, a slow one for large runs, and the vacuum. Each is one daemon thread for all tables of the
 * JVM, so an exit waits for none; what they leave unfinished is files that no commit names.
 */
final class Upkeep {
  private static final System.Logger LOG = System.getLogger(Upkeep.class.getName());

  /** Writers merge for themselves once the delta is this many times as large as it should get. */
  private static final double MAX_DELTA_LOAD = 3;

  /** Likewise once this many small segments wait to be merged. */
  private static final int MAX_SMALL_BACKLOG = 8;

  /** A burst of commits is looked at once. */
  private static final Duration MERGE_DELAY = Duration.ofMillis(50);

  private static final String THREAD_NAME = "colstore-upkeep-";

  private enum Lane {
    FAST,
    SLOW,
    VACUUM
  }

  private static final Map<Lane, ScheduledExecutorService> THREADS =
      Arrays.stream(Lane.values())
          .collect(Collectors.toUnmodifiableMap(lane -> lane, Upkeep::thread));

  private record Job(String table, Lane lane) {}

  /** The jobs that are scheduled and have not begun. */
  private static final Map<Job, Future<?>> WAITING = new ConcurrentHashMap<>();

  /** The jobs that are running, each with the thread that does it. */
  private static final Map<Job, Thread> RUNNING = new HashMap<>();

  private static volatile WeakReference<Object> lastTidy = new WeakReference<>(null);

  private final Log log;
  private final StepRunner runner;

  Upkeep(Log log, StepRunner runner) {
    this.log = log;
    this.runner = runner;
  }

  private static ScheduledExecutorService thread(Lane lane) {
    ScheduledThreadPoolExecutor thread =
        new ScheduledThreadPoolExecutor(
            1,
            Thread.ofPlatform()
                .daemon()
                .inheritInheritableThreadLocals(false)
                .name(THREAD_NAME + lane.name().toLowerCase(Locale.ROOT))
                .factory());
    thread.setRemoveOnCancelPolicy(true);
    thread.setKeepAliveTime(1, TimeUnit.MINUTES);
    thread.allowCoreThreadTimeOut(true);
    return thread;
  }

  /** Looks at a table soon, after a commit. */
  void schedule(Snapshot latest) {
    if (latest.definition().autoMerge()) {
      if (!latest.segments().isEmpty() || Merger.deltaLoad(latest) > 1) {
        schedule(Lane.FAST, MERGE_DELAY);
      }
      Duration eighth = latest.definition().retention().dividedBy(8);
      schedule(Lane.VACUUM, Duration.ofSeconds(Math.clamp(eighth.toSeconds(), 1, 3600)));
    }
  }

  private void schedule(Lane lane, Duration delay) {
    WAITING.computeIfAbsent(
        job(lane),
        job ->
            requireNonNull(THREADS.get(lane))
                .schedule(
                    () -> {
                      // A job is always either waiting or running, so that whoever waits for the
                      // table misses none.
                      exclusively(
                          List.of(lane),
                          () -> WAITING.remove(job) != null && attempt(() -> work(lane)));
                    },
                    delay.toMillis(),
                    TimeUnit.MILLISECONDS));
  }

  /** Does one merge and queues up again, so that no table keeps the thread from the others. */
  private boolean work(Lane lane) {
    Snapshot latest = log.latest();
    if (latest == null || !latest.definition().autoMerge()) {
      return false;
    }
    if (lane == Lane.VACUUM) {
      return !new Vacuum(log, latest.definition().retention()).run(latest, false).isEmpty();
    }
    boolean merged = true;
    try {
      merged = new Merger(log, runner).upkeep(latest, lane == Lane.SLOW);
    } catch (ConflictException e) {
      LOG.log(System.Logger.Level.DEBUG, "A merge gave way", e);
    }
    if (merged) {
      schedule(Lane.FAST, Duration.ZERO);
    }
    if (lane == Lane.FAST) {
      schedule(Lane.SLOW, MERGE_DELAY);
    }
    return merged;
  }

  /** Upkeep never fails a statement, and the next commit tries again. */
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
          "The upkeep of " + log.storage().location() + " failed",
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
      exclusively(
          List.of(Lane.FAST),
          () ->
              attempt(
                  () -> {
                    Snapshot latest = log.latest();
                    while (latest != null
                        && isBehind(latest)
                        && new Merger(log, runner).upkeep(latest, false)) {
                      latest = log.latest();
                    }
                    return true;
                  }));
    }
    if (!WAITING.containsKey(job(Lane.VACUUM))) {
      attempt(() -> Vacuum.isOverdue(log, seen) && work(Lane.VACUUM));
    }
  }

  /**
   * Segments are counted only when they have changed, so a small commit to a large table stays
   * cheap.
   */
  @SuppressWarnings("ReferenceEquality") // Snapshots share the map until a segment changes.
  private boolean isBehind(Snapshot latest) {
    if (Merger.deltaLoad(latest) > MAX_DELTA_LOAD) {
      return true;
    }
    if (latest.segments().size() < MAX_SMALL_BACKLOG || lastTidy.get() == latest.segmentsById()) {
      return false;
    }
    boolean behind = Merger.smallBacklog(latest) >= MAX_SMALL_BACKLOG;
    if (!behind) {
      lastTidy = new WeakReference<>(latest.segmentsById());
    }
    return behind;
  }

  /** Runs work in place of the slow merger, which is told to stop. The fast one goes on. */
  <T> T insteadOfSlowMerger(Supplier<T> work) {
    interruptSlowMerger();
    return exclusively(List.of(Lane.SLOW), work);
  }

  /** Runs work while there is no upkeep of the table, and drops what was scheduled. */
  void whileIdle(Runnable work) {
    interruptSlowMerger();
    exclusively(
        List.of(Lane.values()),
        () -> {
          Arrays.stream(Lane.values())
              .map(lane -> WAITING.remove(job(lane)))
              .filter(Objects::nonNull)
              .forEach(waiting -> waiting.cancel(false));
          work.run();
          return true;
        });
  }

  private void interruptSlowMerger() {
    synchronized (RUNNING) {
      Thread slow = RUNNING.get(job(Lane.SLOW));
      if (slow != null && slow.getName().startsWith(THREAD_NAME)) {
        slow.interrupt();
      }
    }
  }

  /** Waits until no merge of the table is scheduled or running in this JVM. */
  void await() {
    synchronized (RUNNING) {
      waitWhile(
          () ->
              Stream.of(Lane.FAST, Lane.SLOW)
                  .map(this::job)
                  .anyMatch(job -> WAITING.containsKey(job) || RUNNING.containsKey(job)));
    }
  }

  private <T> T exclusively(List<Lane> lanes, Supplier<T> work) {
    List<Job> jobs = lanes.stream().map(this::job).toList();
    synchronized (RUNNING) {
      waitWhile(() -> jobs.stream().anyMatch(RUNNING::containsKey));
      jobs.forEach(job -> RUNNING.put(job, Thread.currentThread()));
    }
    try {
      return work.get();
    } finally {
      synchronized (RUNNING) {
        jobs.forEach(RUNNING::remove);
        RUNNING.notifyAll();
      }
    }
  }

  private static void waitWhile(BooleanSupplier busy) {
    try {
      while (busy.getAsBoolean()) {
        RUNNING.wait(MERGE_DELAY.toMillis());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("Interrupted while waiting for a merge.");
    }
  }

  private Job job(Lane lane) {
    return new Job(log.storage().location(), lane);
  }
}
