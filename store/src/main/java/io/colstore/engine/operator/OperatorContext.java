package io.colstore.engine.operator;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.batch.PageStore;
import io.colstore.engine.physical.StageProgram;
import io.colstore.store.data.type.Type;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * What the operators of one thread share.
 *
 * @param results the result of an earlier stage, for the present morsel
 * @param fetched the task's own share of exchanged stages, or null in a stage that threads share
 */
record OperatorContext(
    StageProgram program,
    WorkerContext worker,
    SharedStages shared,
    IntFunction<StageResult> results,
    @Nullable FetchedPages fetched) {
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

  /** Whether other tasks have computed a stage. */
  boolean isFetched(int stage) {
    return worker.exchange() != null && program.isExchanged(stage);
  }

  /** How many morsels the result of a stage has. */
  int partitions(int stage) {
    return fetched != null && fetched.has(stage)
        ? program.stages().get(stage).partitioning().count()
        : results.apply(stage).partitions().size();
  }

  /** One of those. */
  PageList partition(int stage, int index) {
    return fetched != null && fetched.has(stage)
        ? fetched.partition(stage, index)
        : results.apply(stage).partitions().get(index);
  }

  OperatorContext with(IntFunction<StageResult> others) {
    return new OperatorContext(program, worker, shared, others, fetched);
  }
}
