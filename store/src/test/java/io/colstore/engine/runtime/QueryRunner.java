package io.colstore.engine.runtime;

import static java.util.Objects.requireNonNull;

import io.colstore.engine.batch.PageStore;
import io.colstore.engine.batch.SpillSpace;
import io.colstore.engine.operator.Exchange;
import io.colstore.engine.operator.Parcel;
import io.colstore.engine.operator.WorkerContext;
import io.colstore.memory.Kernels;
import io.colstore.memory.MemoryBudget;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.read.scan.ScanCounts;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Supplier;

/** Runs queries as an engine would. */
final class QueryRunner {
  private QueryRunner() {}

  static WorkerContext worker() {
    return worker(() -> {});
  }

  static WorkerContext worker(Runnable check) {
    return worker(check, null);
  }

  private static WorkerContext worker(Runnable check, Exchange exchange) {
    Supplier<Path> files =
        () -> Path.of(System.getProperty("java.io.tmpdir"), "spill-" + UUID.randomUUID());
    return new WorkerContext(
        Kernels.of(true), check, new ScanCounts(), new SpillSpace(files, false), exchange);
  }

  static <T> T withBudget(long bytes, Supplier<T> work) {
    MemoryBudget budget = MemoryBudget.global();
    long before = budget.limit();
    budget.setLimit(budget.used() + bytes);
    try {
      return work.get();
    } finally {
      budget.setLimit(before);
    }
  }

  static List<List<Value>> drain(ResultBatches batches) {
    List<List<Value>> rows = new ArrayList<>();
    try (batches) {
      for (StructVector batch = batches.next(); batch != null; batch = batches.next()) {
        Model.add(batch, rows);
      }
    }
    return rows;
  }

  /** Runs each task on a serialized copy: at once, or one by one with nothing shared. */
  static List<List<Value>> inTasks(Query query, boolean together) {
    try (Execution execution = query.start();
        ExecutorService threads = Executors.newFixedThreadPool(together ? 4 : 1)) {
      Exchange exchange = exchange(execution, new HashMap<>());
      List<CompletableFuture<byte[]>> collected = new ArrayList<>();
      List<CompletableFuture<List<List<Value>>>> rows = new ArrayList<>();
      for (int i = 0; i < execution.tasks(); i++) {
        int task = i;
        Execution copy = copy(execution);
        if (query.isGathered()) {
          collected.add(
              CompletableFuture.supplyAsync(
                  () -> copy.collect(task, worker(() -> {}, exchange)), threads));
        } else {
          rows.add(
              CompletableFuture.supplyAsync(
                  () -> drain(copy.open(task, worker(() -> {}, exchange))), threads));
        }
        if (!together) {
          threads.execute(execution::close);
        }
      }
      return query.isGathered()
          ? drain(
              requireNonNull(
                  execution.finish(
                      collected.stream().map(CompletableFuture::join).toList(), worker())))
          : rows.stream().flatMap(each -> each.join().stream()).toList();
    }
  }

  /** Runs what an execution fetches from, and hands it only that, last parcel first. */
  private static Exchange exchange(Execution execution, Map<Integer, List<Parcel>> sent) {
    for (int need : execution.needs()) {
      if (!sent.containsKey(need)) {
        Execution stage = execution.exchanged(need);
        WorkerContext worker = worker(() -> {}, exchange(stage, sent));
        List<Parcel> parcels = new ArrayList<>();
        for (int task = 0; task < stage.tasks(); task++) {
          try (PageStore store = new PageStore(worker.spill())) {
            copy(stage).send(task, worker, store).forEachRemaining(parcels::add);
          }
        }
        sent.put(need, parcels.reversed());
      }
    }
    Map<Integer, List<Parcel>> own = new HashMap<>(sent);
    own.keySet().retainAll(execution.needs());
    return (stage, partition) ->
        requireNonNull(own.get(stage)).stream()
            .filter(parcel -> parcel.partition() == partition)
            .map(Parcel::bytes)
            .iterator();
  }

  private static Execution copy(Execution execution) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try {
      try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
        out.writeObject(execution);
      }
      try (ObjectInputStream in =
          new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray()))) {
        return (Execution) in.readObject();
      }
    } catch (IOException | ClassNotFoundException e) {
      throw new AssertionError(e);
    }
  }
}
