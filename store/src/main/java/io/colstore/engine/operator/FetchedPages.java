package io.colstore.engine.operator;

import static java.util.Objects.requireNonNull;

import io.colstore.engine.batch.PageStore;
import io.colstore.engine.physical.StageProgram;
import io.colstore.engine.physical.Task;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The pages that one task takes from exchanges, fetched when first asked for. Its creator closes
 * it.
 */
final class FetchedPages implements AutoCloseable {
  private final StageProgram program;
  private final Map<Integer, Task.Fetch> fetches;
  private final WorkerContext worker;
  private final PageStore store;
  private final Map<Integer, List<PageList>> partitions = new HashMap<>();

  FetchedPages(StageProgram program, Map<Integer, Task.Fetch> fetches, WorkerContext worker) {
    this.program = program;
    this.fetches = fetches;
    this.worker = worker;
    store = new PageStore(worker.spill());
  }

  boolean has(int stage) {
    return fetches.containsKey(stage);
  }

  PageList partition(int stage, int index) {
    Task.Fetch own = requireNonNull(fetches.get(stage));
    return partitions
        .computeIfAbsent(
            stage, _ -> Parcel.receive(stage, own, program.types(stage), worker, store))
        .get(index - own.from());
  }

  @Override
  public void close() {
    partitions.clear();
    store.close();
  }
}
