package io.colstore.engine.runtime;

import io.colstore.engine.batch.PageStore;
import io.colstore.engine.operator.Exchange;
import io.colstore.engine.operator.Parcel;
import io.colstore.engine.operator.WorkerContext;
import io.colstore.engine.physical.Task;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A shuffle in memory, which remembers what was run and fetched. */
final class Exchanges implements Shuffle {
  /** In the order in which they were planned, the last tasks too. */
  final List<Execution> executions = new ArrayList<>();

  final List<Integer> cancelled = new ArrayList<>();

  /** By stage, what each of its tasks sent. */
  final Map<Integer, List<List<Parcel>>> sent = new HashMap<>();

  /** A stage runs only when it is waited for, so whoever forgets that finds nothing to fetch. */
  @Override
  public Running start(Execution stage) {
    Exchange exchange = of(stage);
    return new Running() {
      @Override
      public Sizes await() {
        return run(stage, exchange);
      }

      @Override
      public void cancel() {
        cancelled.add(stage.stage());
      }
    };
  }

  private Sizes run(Execution stage, Exchange exchange) {
    List<List<Parcel>> byTask = new ArrayList<>();
    for (Task task : stage.tasks()) {
      WorkerContext worker = QueryRunner.worker(() -> {}, exchange);
      byTask.add(new ArrayList<>());
      try (PageStore store = new PageStore(worker.spill(), true)) {
        QueryRunner.copy(stage).send(task, worker, store).forEachRemaining(byTask.getLast()::add);
      }
    }
    sent.put(stage.stage(), byTask);
    long[] rows = new long[stage.partitions()];
    byTask.stream()
        .flatMap(List::stream)
        .forEach(parcel -> rows[parcel.partition()] += parcel.rows());
    return new Sizes(
        rows,
        partition ->
            byTask.stream()
                .mapToLong(
                    own ->
                        own.stream()
                            .filter(parcel -> parcel.partition() == partition)
                            .mapToLong(parcel -> parcel.bytes().length)
                            .sum())
                .toArray());
  }

  long rows(int stage) {
    return sent.get(stage).stream().flatMap(List::stream).mapToLong(Parcel::rows).sum();
  }

  /** Hands an execution only what it says it needs, last parcel first. */
  Exchange of(Execution execution) {
    executions.add(execution);
    Map<Integer, List<List<Parcel>>> own = new HashMap<>(sent);
    own.keySet().retainAll(execution.needs());
    return (stage, which) ->
        own.get(stage).stream()
            .limit(which.toTask())
            .skip(which.fromTask())
            .flatMap(List::stream)
            .filter(parcel -> parcel.partition() >= which.from() && parcel.partition() < which.to())
            .map(Parcel::bytes)
            .toList()
            .reversed()
            .iterator();
  }
}
