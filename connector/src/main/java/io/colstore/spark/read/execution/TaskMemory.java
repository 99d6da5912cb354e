package io.colstore.spark.read.execution;

import io.colstore.engine.batch.MemoryReservation;
import io.colstore.engine.batch.PageStore;
import io.colstore.engine.batch.SpillSpace;
import io.colstore.spark.shim.ClusterInternals;
import io.colstore.spark.shim.ExecutionMemory;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.spark.TaskContext;

/**
 * Tells Spark's memory manager of what queries hold. The tasks of a JVM share their pages and build
 * sides, so each answers for an equal part of them.
 */
final class TaskMemory implements AutoCloseable {
  /** Spark is told of a change once it is this large. */
  private static final long STEP = 4 << 20;

  private static final AtomicInteger TASKS = new AtomicInteger();

  private final ExecutionMemory memory;
  private long told;

  TaskMemory(TaskContext task) {
    memory = new ExecutionMemory(task, PageStore::reclaim);
    TASKS.incrementAndGet();
  }

  /** Spark's local directories. */
  static SpillSpace spillSpace() {
    return new SpillSpace(ClusterInternals::newLocalFile, ClusterInternals.encryptsLocalFiles());
  }

  /** For the task to call between batches. */
  void update() {
    long part = MemoryReservation.total() / Math.max(1, TASKS.get());
    if (Math.abs(part - told) >= STEP) {
      told = part;
      memory.hold(part);
    }
  }

  @Override
  public void close() {
    TASKS.decrementAndGet();
    memory.hold(0);
  }
}
