package io.colstore.spark.memory;

import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.spark.testing.SparkTest;
import io.colstore.store.format.log.CommitLog;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.ToLongFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/**
 * A mixed load must not make the process grow. With {@code -Dcolstore.long=true} it runs for 30
 * minutes, on a quarter of a core.
 */
@EnabledOnOs(OS.LINUX)
class MixedLoadTest extends SparkTest {
  private static final int MINUTES = Boolean.getBoolean("colstore.long") ? 30 : 0;
  private static final int QUICK_ROUNDS = 6;
  private static final int LONG_SAMPLES = 30;
  private static final long TICK_NANOS = 100_000_000;
  private static final long MB = 1 << 20;

  private final List<ProcessUse> samples = new ArrayList<>();

  @Override
  protected String catalog() {
    return "colstore";
  }

  @Test
  void memoryFilesAndThreadsStayFlat() {
    try (MixedLoad load = new MixedLoad(spark, directory)) {
      if (MINUTES > 0) {
        runPaced(load);
      }
      while (samples.size() < QUICK_ROUNDS) {
        load.round();
        samples.add(ProcessUse.now(directory));
      }
    }
    assertFlat("heap bytes", ProcessUse::heapBytes, (MINUTES > 0 ? 4 : 16) * MB);
    assertFlat("off-heap bytes", ProcessUse::offHeapBytes, MB);
    assertFlat("mapped files", ProcessUse::mappedTableFiles, 8);
    assertFlat("open files", ProcessUse::openFiles, 4);
    assertFlat("threads", ProcessUse::threads, 4);
    // The log is cleaned from one checkpoint to the next.
    assertFlat("files of the tables", ProcessUse::tableFiles, 2L * CommitLog.CHECKPOINT_INTERVAL);
    if (MINUTES > 0) {
      assertFlat("threads in Spark's pools", ProcessUse::pooledThreads, 64);
      // The JVM is still compiling, which takes memory too.
      assertFlat("native bytes", ProcessUse::nativeBytes, 48 * MB);
    }
  }

  /** Time is counted in ticks, so that it stands still while the process is suspended. */
  private void runPaced(MixedLoad load) {
    long end = Duration.ofMinutes(MINUTES).toNanos();
    AtomicLong ran = new AtomicLong();
    long cpuBefore = ProcessUse.cpuNanos();
    try (ScheduledExecutorService clock = Executors.newSingleThreadScheduledExecutor()) {
      var _ =
          clock.scheduleWithFixedDelay(
              () -> ran.addAndGet(TICK_NANOS), TICK_NANOS, TICK_NANOS, TimeUnit.NANOSECONDS);
      for (int rounds = 1; samples.size() < LONG_SAMPLES; rounds++) {
        load.round();
        if (ran.get() >= end / LONG_SAMPLES * (samples.size() + 1)) {
          samples.add(ProcessUse.now(directory));
          System.out.printf(
              "%d s, %d s of CPU, %d rounds, %d statements, %d commits: %s%n",
              ran.get() / 1_000_000_000,
              (ProcessUse.cpuNanos() - cpuBefore) / 1_000_000_000,
              rounds,
              load.statements(),
              load.commits(),
              samples.getLast());
        }
        while (ProcessUse.cpuNanos() - cpuBefore > ran.get() / 4) {
          LockSupport.parkNanos(TICK_NANOS);
        }
      }
    }
  }

  /** The first third warms up. The middle of the last third must not be above the second's top. */
  private void assertFlat(String what, ToLongFunction<ProcessUse> measure, long slack) {
    long[] all = samples.stream().mapToLong(measure).toArray();
    int third = all.length / 3;
    long before = Arrays.stream(all, third, 2 * third).max().orElseThrow();
    long[] after = Arrays.stream(all, 2 * third, all.length).sorted().toArray();
    assertThat(after[after.length / 2])
        .as("%s, of %s", what, Arrays.toString(all))
        .isLessThanOrEqualTo(before + slack);
  }
}
