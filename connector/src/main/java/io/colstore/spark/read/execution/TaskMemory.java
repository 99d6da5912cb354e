package io.colstore.spark.read.execution;

import io.colstore.engine.batch.MemoryReservation;
import io.colstore.engine.batch.PageStore;
import io.colstore.engine.batch.SpillSpace;
import io.colstore.spark.shim.ClusterInternals;
import io.colstore.spark.shim.ExecutionMemory;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongSupplier;
import org.apache.spark.TaskContext;

/**
 * Tells Spark's memory manager of what queries hold. The tasks of a JVM share their pages and build
 * sides, so each answers for an equal part of them.
 */
final class TaskMemory implements AutoCloseable {
  /** Spark is told of a change once it is this large. */
  private static final long STEP = 4 << 20;

  private static final AtomicInteger TASKS = new AtomicInteger();

  private final List<Part> parts;

  /** This task's part of what lies on the heap, or off it. */
  private static final class Part {
    private final ExecutionMemory memory;
    private final LongSupplier total;
    private long told;

    Part(ExecutionMemory memory, LongSupplier total) {
      this.memory = memory;
      this.total = total;
    }

    void update() {
      long bytes = total.getAsLong() / Math.max(1, TASKS.get());
      if (Math.abs(bytes - told) >= STEP) {
        told = bytes;
        memory.hold(bytes);
      }
    }
  }

  TaskMemory(TaskContext task) {
    parts =
        List.of(
            new Part(
                new ExecutionMemory(task, /* onHeap= */ true, PageStore::reclaim),
                MemoryReservation::total),
            new Part(
                new ExecutionMemory(task, /* onHeap= */ false, PageStore::reclaimOffHeap),
                PageStore::offHeapBytes));
    TASKS.incrementAndGet();
  }

  /** Spark's memory off the heap, and its local directories. */
  static SpillSpace spillSpace() {
    return new SpillSpace(
        ClusterInternals::newLocalFile,
        ClusterInternals.encryptsLocalFiles(),
        ExecutionMemory.offHeapLimit());
  }

  /** For the task to call between batches. */
  void update() {
    parts.forEach(Part::update);
  }

  @Override
  public void close() {
    TASKS.decrementAndGet();
    parts.forEach(part -> part.memory.hold(0));
  }
}
