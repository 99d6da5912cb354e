package io.colstore.engine.operator;

import static java.util.Objects.requireNonNull;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.batch.PageStore;
import io.colstore.engine.physical.StageInput;
import io.colstore.engine.physical.StageProgram;
import io.colstore.store.data.type.Type;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;

/**
 * What the operators of one thread share.
 *
 * @param scanMorsels by stage, shared with the other threads
 * @param results the result of an earlier stage, for the present morsel
 * @param help does what work is left of an earlier stage, and waits for no other thread
 */
record OperatorContext(
    StageProgram program,
    WorkerContext worker,
    Map<Integer, ScanMorsels> scanMorsels,
    IntFunction<StageResult> results,
    IntConsumer help) {
  Runnable checkCancelled() {
    return worker.checkCancelled();
  }

  Batch newBatch() {
    return new Batch(program.slots());
  }

  PageStore newStore() {
    return new PageStore(worker.spill());
  }

  List<Type> types(List<Integer> slots) {
    return slots.stream().map(slot -> program.slots().get(slot).type()).toList();
  }

  ScanMorsels morsels(int stage, StageInput.Scan scan) {
    return scanMorsels.computeIfAbsent(
        stage,
        _ -> new ScanMorsels(scan, program.stages().get(stage).cuts(), program.morselRows()));
  }

  /** Whether other tasks have computed a stage. */
  boolean isFetched(int stage) {
    return worker.exchange() != null && program.isExchanged(stage);
  }

  /** How many morsels the result of a stage has. */
  int partitions(int stage) {
    return isFetched(stage)
        ? program.stages().get(stage).partitioning().count()
        : results.apply(stage).partitions().size();
  }

  /** One of those. What has to be fetched goes into the store. */
  PageList partition(int stage, int index, PageStore store) {
    if (!isFetched(stage)) {
      return results.apply(stage).partitions().get(index);
    }
    Iterator<byte[]> parcels = requireNonNull(worker.exchange()).fetch(stage, index);
    return new PageList(program.types(stage), Parcel.receive(parcels, store, checkCancelled()));
  }

  OperatorContext with(IntFunction<StageResult> others) {
    return new OperatorContext(program, worker, scanMorsels, others, help);
  }
}
