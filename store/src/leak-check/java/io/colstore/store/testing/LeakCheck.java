package io.colstore.store.testing;

import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.memory.MappedFiles;
import io.colstore.memory.MemoryBudget;
import io.colstore.store.read.delta.Delta;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.DynamicTestInvocationContext;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.InvocationInterceptor;

/** Fails each test that leaves off-heap memory or a mapping in use. JUnit finds it as a service. */
public final class LeakCheck implements AfterEachCallback, InvocationInterceptor {
  /** Background merges and killed tasks may take this many polls to end. */
  private static final int POLLS = 1000;

  private record Use(long offHeapBytes, int mappings) {
    /** The deltas that nobody reads are only a cache. */
    static Use now() {
      Delta.freeIdle();
      return new Use(MemoryBudget.global().used(), MappedFiles.global().leases());
    }
  }

  /** What earlier tests have leaked, so that only they fail. */
  private static Use leaked = new Use(0, 0);

  /** Waits for the use to fall back to where it began. */
  public static synchronized void check() {
    Use before = leaked;
    leaked = Use.now();
    for (int poll = 0; poll < POLLS && !leaked.equals(before); poll++) {
      LockSupport.parkNanos(10_000_000);
      leaked = Use.now();
    }
    assertThat(leaked).as("what is in use after the test").isEqualTo(before);
  }

  @Override
  public void afterEach(ExtensionContext context) {
    check();
  }

  @Override
  public void interceptDynamicTest(
      Invocation<Void> test, DynamicTestInvocationContext invocation, ExtensionContext context)
      throws Throwable {
    test.proceed();
    check();
  }
}
