package io.colstore.spark.hadoop;

import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;

/**
 * Paces the attempts at one request. Each pause is about twice the last, and partly random, so that
 * writers who collided do not collide again.
 */
final class Backoff {
  private static final int MOST_ATTEMPTS = 8;

  /** Failures that took longer than this have been retried by the file system's own client. */
  private static final Duration PATIENCE = Duration.ofSeconds(15);

  private final long start = System.nanoTime();
  private final int leastAttempts;
  private final Duration firstPause;
  private int failures;

  Backoff(int leastAttempts, Duration firstPause) {
    this.leastAttempts = leastAttempts;
    this.firstPause = firstPause;
  }

  /** After a failure: false to give up, or true after a pause. An interrupt ends the pause. */
  boolean awaitRetry() {
    failures++;
    boolean slow = System.nanoTime() - start > PATIENCE.toNanos();
    if (failures >= (slow ? leastAttempts : MOST_ATTEMPTS)) {
      return false;
    }
    long longest = firstPause.toNanos() << (failures - 1);
    LockSupport.parkNanos(ThreadLocalRandom.current().nextLong(longest / 2, longest));
    return true;
  }
}
