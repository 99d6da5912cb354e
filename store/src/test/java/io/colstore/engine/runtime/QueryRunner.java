package io.colstore.engine.runtime;

import static java.util.Objects.requireNonNull;

import io.colstore.engine.batch.SpillSpace;
import io.colstore.engine.logical.Relation;
import io.colstore.engine.operator.Exchange;
import io.colstore.engine.operator.WorkerContext;
import io.colstore.engine.physical.Task;
import io.colstore.memory.Kernels;
import io.colstore.memory.MemoryBudget;
import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.read.scan.ScanCounts;
import io.colstore.store.testing.TestTable;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Supplier;

/** Runs queries as an engine would. */
final class QueryRunner {
  private QueryRunner() {}

  static Relation scan(TestTable t, Predicate predicate) {
    Snapshot snapshot = t.table.latest();
    return new Relation.Scan(
        "t", t.table.storage(), snapshot, snapshot.definition().schema().columns(), predicate);
  }

  static WorkerContext worker() {
    return worker(() -> {});
  }

  static WorkerContext worker(Runnable check) {
    return worker(check, null);
  }

  static WorkerContext worker(Runnable check, Exchange exchange) {
    Supplier<Path> files =
        () -> Path.of(System.getProperty("java.io.tmpdir"), "spill-" + UUID.randomUUID());
    return new WorkerContext(
        Kernels.of(true), check, new ScanCounts(), new SpillSpace(files, false, 1 << 20), exchange);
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
    return inTasks(query, together, new Exchanges());
  }

  static List<List<Value>> inTasks(Query query, boolean together, Exchanges exchanges) {
    try (Execution execution = query.start(exchanges);
        ExecutorService threads = Executors.newFixedThreadPool(together ? 4 : 1)) {
      Exchange exchange = exchanges.of(execution);
      List<CompletableFuture<byte[]>> collected = new ArrayList<>();
      List<CompletableFuture<List<List<Value>>>> rows = new ArrayList<>();
      for (Task planned : execution.tasks()) {
        Task task = copy(planned);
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

  @SuppressWarnings("unchecked")
  static <T extends Serializable> T copy(T value) {
    try (ObjectInputStream in = new ObjectInputStream(new ByteArrayInputStream(bytes(value)))) {
      return (T) in.readObject();
    } catch (IOException | ClassNotFoundException e) {
      throw new AssertionError(e);
    }
  }

  static byte[] bytes(Serializable value) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
      out.writeObject(value);
    } catch (IOException e) {
      throw new AssertionError(e);
    }
    return bytes.toByteArray();
  }
}
