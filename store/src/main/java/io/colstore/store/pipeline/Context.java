package io.colstore.store.pipeline;

import io.colstore.memory.Kernels;
import io.colstore.store.batch.Batch;
import io.colstore.store.scan.ScanCounts;
import io.colstore.store.stage.Program;
import java.util.function.IntFunction;

/**
 * What the operators of one thread share.
 *
 * @param checkCancelled throws to stop the thread's work
 * @param results the result of an earlier stage, for the present morsel
 */
public record Context(
    Program program,
    Kernels kernels,
    Runnable checkCancelled,
    ScanCounts counts,
    IntFunction<StageResult> results) {
  Batch newBatch() {
    return new Batch(program.slots());
  }

  Context with(IntFunction<StageResult> others) {
    return new Context(program, kernels, checkCancelled, counts, others);
  }
}
