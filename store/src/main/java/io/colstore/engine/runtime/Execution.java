package io.colstore.engine.runtime;

import io.colstore.engine.batch.MaterializedRows;
import io.colstore.engine.batch.PageStore;
import io.colstore.engine.operator.Parcel;
import io.colstore.engine.operator.Pipeline;
import io.colstore.engine.operator.SharedStages;
import io.colstore.engine.operator.WorkerContext;
import io.colstore.engine.physical.InputRows;
import io.colstore.engine.physical.QueryResources;
import io.colstore.engine.physical.Stage;
import io.colstore.engine.physical.StageInput;
import io.colstore.engine.physical.StageProgram;
import io.colstore.store.data.type.Type;
import io.colstore.store.read.scan.Slice;
import java.io.Serializable;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One run of a query in tasks, which are known by their numbers. Each can run on a copy of this in
 * any JVM, at any time, any number of times. Tasks that meet in a JVM build its joins together.
 *
 * <p>Closing it frees at once what its tasks share in this JVM. That is optional: any JVM frees it
 * when all tasks have ended there, when one fails, or after a short idle time, and a task that
 * comes later computes it again.
 *
 * <pre>{@code
 * gathered       collect(0), collect(1), ... in tasks -> bytes -> finish on the driver -> rows
 * exchanged     send(0), send(1), ...        in tasks  ->  pages for the tasks of a later stage
 * not gathered  open(0), open(1), ... in tasks -> each gives its part of the rows
 * }</pre>
 */
public final class Execution implements AutoCloseable, Serializable {
  private static final long serialVersionUID = 1;

  private final UUID id = UUID.randomUUID();
  private final StageProgram program;
  private final int stage;
  private final QueryResources resources;

  /** The tasks of the split stage, or of one that is exchanged. */
  Execution(StageProgram program, int stage, QueryResources resources) {
    this.program = program;
    this.stage = stage;
    this.resources = resources;
  }

  /** How many tasks there are: at least one. */
  public int tasks() {
    return program.stages().get(stage).tasks();
  }

  /** The exchanged stages that its tasks fetch from, which must have run before. */
  public Set<Integer> needs() {
    Set<Integer> seen = new TreeSet<>();
    for (Deque<Integer> left = new ArrayDeque<>(List.of(stage)); !left.isEmpty(); ) {
      Stage next = program.stages().get(left.pop());
      Stream<Integer> branches =
          next.input() instanceof StageInput.Union union
              ? union.branches().stream()
              : Stream.empty();
      Stream.concat(branches, next.needs().stream())
          .filter(need -> seen.add(need) && !program.isExchanged(need))
          .forEach(left::push);
    }
    seen.removeIf(need -> !program.isExchanged(need));
    return seen;
  }

  /** The run of one of those, whose tasks {@link #send}. */
  public Execution exchanged(int need) {
    return new Execution(program, need, resources);
  }

  /** How many partitions its tasks send to. */
  public int partitions() {
    return program.stages().get(stage).partitioning().count();
  }

  public List<InputRows> inputs() {
    return program.inputs();
  }

  /** For each task, about which slices of a remote table it reads as its own share. */
  public List<List<Slice>> remoteSlices() {
    if (!(program.stages().get(stage).input() instanceof StageInput.Scan scan)
        || !scan.storage().isRemote()) {
      return Collections.nCopies(tasks(), List.of());
    }
    List<Slice> slices = scan.parts().stream().map(StageInput.Part::slice).toList();
    long count = slices.size();
    return IntStream.range(0, tasks())
        .mapToObj(
            task ->
                slices.subList(
                    (int) (count * task / tasks()),
                    (int) Math.ceilDiv(count * (task + 1), tasks())))
        .toList();
  }

  /** A task's rows of a query that is not gathered. */
  public ResultBatches open(int task, WorkerContext worker) {
    return batches(task, worker);
  }

  /**
   * A task's partial result, or no bytes if it exceeds the task's share of what the driver takes.
   */
  public byte[] collect(int task, WorkerContext worker) {
    try (StageBatches batches = batches(task, worker)) {
      return batches.toBytes(resources.driverBytes() / tasks());
    }
  }

  private StageBatches batches(int task, WorkerContext worker) {
    SharedExecutionState lease = SharedExecutionState.take(id, tasks());
    return new StageBatches(program, stage, share(task), lease.stages(), worker, lease::release);
  }

  /** Taking turns balances the work; taking a stretch lets each JVM fetch fewer files. */
  private Pipeline.Morsels share(int task) {
    return Pipeline.Morsels.share(
        task, tasks(), resources.processes() == 1 && !program.givesMorselsInOrder());
  }

  /** A task's pages of an exchanged stage. They lie in the store, which the caller closes. */
  public Iterator<Parcel> send(int task, WorkerContext worker, PageStore store) {
    SharedExecutionState lease = SharedExecutionState.take(id, tasks());
    boolean complete = false;
    try {
      Iterator<Parcel> parcels =
          lease.stages().send(program, stage, task, share(task), worker, store);
      complete = true;
      return parcels;
    } finally {
      lease.release(complete);
    }
  }

  /** The result, from what each task collected; or null if some task had too much. */
  public @Nullable ResultBatches finish(List<byte[]> collected, WorkerContext worker) {
    if (collected.stream().anyMatch(bytes -> bytes.length == 0)) {
      return null;
    }
    List<Type> types = program.types(program.split());
    SharedStages stages = new SharedStages();
    stages.put(
        program,
        program.split(),
        collected.stream().map(bytes -> MaterializedRows.fromBytes(types, bytes)).toList(),
        worker.spill());
    return StageBatches.alone(program.withStageAfterSplit(), stages, worker);
  }

  @Override
  public void close() {
    SharedExecutionState.end(id);
  }
}
