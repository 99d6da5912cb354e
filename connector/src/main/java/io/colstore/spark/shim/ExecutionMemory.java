package io.colstore.spark.shim;

import java.util.function.LongUnaryOperator;
import org.apache.spark.SparkEnv;
import org.apache.spark.TaskContext;
import org.apache.spark.memory.MemoryConsumer;
import org.apache.spark.memory.MemoryMode;

/** Memory on or off the heap that Spark counts for a task, and may ask back. */
public final class ExecutionMemory extends MemoryConsumer {
  private final LongUnaryOperator spill;

  /** {@code spill} frees about so many bytes, and says how many it did. */
  public ExecutionMemory(TaskContext task, boolean onHeap, LongUnaryOperator spill) {
    super(task.taskMemoryManager(), onHeap ? MemoryMode.ON_HEAP : MemoryMode.OFF_HEAP);
    this.spill = spill;
  }

  /** What the application lets each executor take off the heap. */
  public static long offHeapLimit() {
    var manager = SparkEnv.get().memoryManager();
    return manager.tungstenMemoryMode() == MemoryMode.OFF_HEAP
        ? SparkEnv.get().conf().getSizeAsBytes("spark.memory.offHeap.size")
        : 0;
  }

  /** Holds so many bytes in all. What Spark does not grant is spilled. */
  public void hold(long bytes) {
    long more = bytes - getUsed();
    if (more <= 0) {
      freeMemory(-more);
    } else {
      long refused = more - acquireMemory(more);
      var _ = refused > 0 ? spill.applyAsLong(refused) : 0;
    }
  }

  @Override
  public long spill(long bytes, MemoryConsumer trigger) {
    long freed = equals(trigger) ? 0 : Math.min(getUsed(), spill.applyAsLong(bytes));
    freeMemory(freed);
    return freed;
  }
}
