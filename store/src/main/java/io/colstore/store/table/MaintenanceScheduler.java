package io.colstore.store.table;

import static java.util.Objects.requireNonNull;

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
 * Who does each kind of upkeep of one table, and when. A lane is one daemon thread for all tables
 * of the JVM, so an exit waits for none.
 */
final class MaintenanceScheduler {
  private static final long POLL_MILLIS = 50;
  private static final String THREAD_NAME = "colstore-upkeep-";

  enum Lane {
    FAST,
    SLOW,
    VACUUM
  }

  private static final Map<Lane, ScheduledExecutorService> THREADS =
      Arrays.stream(Lane.values())
          .collect(Collectors.toUnmodifiableMap(lane -> lane, MaintenanceScheduler::thread));

  private record Job(String table, Lane lane) {}

  /** The jobs that are scheduled and have not begun. */
  private static final Map<Job, Future<?>> WAITING = new ConcurrentHashMap<>();

  /** The jobs that are running, each with the thread that does it. */
  private static final Map<Job, Thread> RUNNING = new HashMap<>();

  private final String table;

  MaintenanceScheduler(String table) {
    this.table = table;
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

  /** Has a lane's thread do work after a delay, unless a job of the table waits there already. */
  void schedule(Lane lane, Duration delay, BooleanSupplier work) {
    // A job is always either waiting or running, so that whoever waits for the table misses none.
    Runnable begin =
        () ->
            exclusively(
                List.of(lane), () -> WAITING.remove(job(lane)) != null && work.getAsBoolean());
    WAITING.computeIfAbsent(
        job(lane),
        _ ->
            requireNonNull(THREADS.get(lane))
                .schedule(begin, delay.toMillis(), TimeUnit.MILLISECONDS));
  }

  boolean isWaiting(Lane lane) {
    return WAITING.containsKey(job(lane));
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

  /** Runs work in the calling thread, in place of these lanes. */
  <T> T exclusively(List<Lane> lanes, Supplier<T> work) {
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
        RUNNING.wait(POLL_MILLIS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("Interrupted while waiting for a merge.");
    }
  }

  private Job job(Lane lane) {
    return new Job(table, lane);
  }
}
