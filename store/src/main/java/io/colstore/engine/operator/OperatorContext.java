package io.colstore.engine.operator;
import io.colstore.store.data.type.Type;
import io.colstore.engine.batch.SpillSpace;
import java.util.List;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.physical.StageInput;
import io.colstore.engine.physical.StageProgram;
import io.colstore.memory.Kernels;
import io.colstore.store.read.scan.ScanCounts;
import java.util.Map;
import java.util.function.IntFunction;

/**
 * What the operators of one thread share.
 *
 * @param checkCancelled throws to stop the thread's work
 * @param scanMorsels by stage, shared with the other threads
 * @param results the result of an earlier stage, for the present morsel
 */
record OperatorContext(
    StageProgram program,
    Kernels kernels,
    Runnable checkCancelled,
    ScanCounts counts, SpillSpace spill, Map<Integer, ScanMorsels> scanMorsels,
    IntFunction<StageResult> results) {
  Batch newBatch() {
    return new Batch(program.slots());
  }

  List<Type> types(List<Integer> slots) {
 return slots.stream().map(slot -> program.slots().get(slot).type()).toList();
}

ScanMorsels morsels(int stage, StageInput.Scan scan) {
    return scanMorsels.computeIfAbsent(
        stage,
        _ -> new ScanMorsels(scan, program.stages().get(stage).cuts(), program.morselRows()));
  }

  OperatorContext with(IntFunction<StageResult> others) {
    return new OperatorContext(program, kernels, checkCancelled, counts, spill, scanMorsels, others);
  }
}
