package io.colstore.store.io.cache;

import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** The threads that read ahead. A reader fetches for itself whatever they skip or fail to get. */
final class Prefetcher {
  private static final System.Logger LOG = System.getLogger(Prefetcher.class.getName());

  /** They mostly wait for the network. */
  private static final int THREADS =
      Math.clamp(4L * Runtime.getRuntime().availableProcessors(), 16, 32);

  private static final int MAX_WAITING = 1024;

  private static final AtomicInteger UNFINISHED = new AtomicInteger();

  private static final ThreadPoolExecutor POOL =
      new ThreadPoolExecutor(
          THREADS,
          THREADS,
          1,
          TimeUnit.MINUTES,
          new LinkedBlockingQueue<>(MAX_WAITING),
          Thread.ofPlatform()
              .daemon()
              .inheritInheritableThreadLocals(false)
              .name("colstore-fetch-", 0)
              .factory());

  static {
    POOL.allowCoreThreadTimeOut(true);
  }

  private Prefetcher() {}

  /** Does some work soon, unless too much is waiting. Either way {@code after} follows. */
  static void run(Runnable work, Runnable after) {
    ClassLoader loader = Thread.currentThread().getContextClassLoader();
    Runnable end =
        () -> {
          after.run();
          UNFINISHED.decrementAndGet();
        };
    UNFINISHED.incrementAndGet();
    try {
      POOL.execute(
          () -> {
            Thread.currentThread().setContextClassLoader(loader);
            attempt(work, end);
          });
    } catch (RejectedExecutionException busy) {
      end.run();
    }
  }

  static boolean isIdle() {
    return UNFINISHED.get() == 0;
  }

  /** Does it in this thread. */
  static void attempt(Runnable work, Runnable after) {
    try {
      work.run();
    } catch (RuntimeException e) {
      LOG.log(System.Logger.Level.DEBUG, "Could not read ahead", e);
    } finally {
      after.run();
    }
  }
}
