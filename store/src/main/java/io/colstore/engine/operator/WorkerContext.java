package io.colstore.engine.operator;

import io.colstore.engine.batch.SpillSpace;
import io.colstore.memory.Kernels;
import io.colstore.store.read.scan.ScanCounts;
import org.jspecify.annotations.Nullable;

/**
 * The thread that runs a task.
 *
 * @param checkCancelled is called between batches and while waiting; it throws to stop the task
 * @param counts receives what the task's scans did
 * @param exchange null where this thread computes every stage itself
 */
public record WorkerContext(
    Kernels kernels,
    Runnable checkCancelled,
    ScanCounts counts,
    SpillSpace spill,
    @Nullable Exchange exchange) {}
