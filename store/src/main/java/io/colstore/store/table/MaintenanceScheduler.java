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
 * Who does each kind of maintenance of one table, and when. A worker is one daemon thread for all
 * tables of the JVM, so an exit waits for none.
 */
final class MaintenanceScheduler {
  private static final long POLL_MILLIS = 50;
  private static final String THREAD_NAME = "colstore-maintenance-";

  enum Worker {
    FAST,
    SLOW,
    VACUUM
  }

  private static final Map<Worker, ScheduledExecutorService> THREADS =
      Arrays.stream(Worker.values())
          .collect(Collectors.toUnmodifiableMap(worker -> worker, MaintenanceScheduler::thread));

  private record Job(String table, Worker worker) {}

  /** The jobs that are scheduled and have not begun. */
  private static final Map<Job, Future<?>> WAITING = new ConcurrentHashMap<>();

  /** The jobs that are running, each with the thread that does it. */
  private static final Map<Job, Thread> RUNNING = new HashMap<>();

  private final String table;

  MaintenanceScheduler(String table) {
    this.table = table;
  }

  private static ScheduledExecutorService thread(Worker worker) {
    ScheduledThreadPoolExecutor thread =
        new ScheduledThreadPoolExecutor(
            1,
            Thread.ofPlatform()
                .daemon()
                .inheritInheritableThreadLocals(false)
                .name(THREAD_NAME + worker.name().toLowerCase(Locale.ROOT))
                .factory());
    thread.setRemoveOnCancelPolicy(true);
    thread.setKeepAliveTime(1, TimeUnit.MINUTES);
    thread.allowCoreThreadTimeOut(true);
    return thread;
  }

  /** Has a worker's thread do work after a delay, unless a job of the table waits there already. */
  void schedule(Worker worker, Duration delay, BooleanSupplier work) {
    // A job is always either waiting or running, so that whoever waits for the table misses none.
    Runnable begin =
        () ->
            exclusively(
                List.of(worker), () -> WAITING.remove(job(worker)) != null && work.getAsBoolean());
    WAITING.computeIfAbsent(
        job(worker),
        _ ->
            requireNonNull(THREADS.get(worker))
                .schedule(begin, delay.toMillis(), TimeUnit.MILLISECONDS));
  }

  boolean isWaiting(Worker worker) {
    return WAITING.containsKey(job(worker));
  }

  /** Runs work in place of the slow merger, which is told to stop. The fast one goes on. */
  <T> T insteadOfSlowMerger(Supplier<T> work) {
    interruptSlowMerger();
    return exclusively(List.of(Worker.SLOW), work);
  }

  /** Runs work while there is no maintenance of the table, and drops what was scheduled. */
  void whileIdle(Runnable work) {
    interruptSlowMerger();
    exclusively(
        List.of(Worker.values()),
        () -> {
          Arrays.stream(Worker.values())
              .map(worker -> WAITING.remove(job(worker)))
              .filter(Objects::nonNull)
              .forEach(waiting -> waiting.cancel(false));
          work.run();
          return true;
        });
  }

  private void interruptSlowMerger() {
    synchronized (RUNNING) {
      Thread slow = RUNNING.get(job(Worker.SLOW));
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
              Stream.of(Worker.FAST, Worker.SLOW)
                  .map(this::job)
                  .anyMatch(job -> WAITING.containsKey(job) || RUNNING.containsKey(job)));
    }
  }

  /** Runs work in the calling thread, in place of these workers. */
  <T> T exclusively(List<Worker> workers, Supplier<T> work) {
    List<Job> jobs = workers.stream().map(this::job).toList();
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

  private Job job(Worker worker) {
    return new Job(table, worker);
  }
}
