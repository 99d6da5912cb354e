package io.colstore.engine.runtime;

import io.colstore.engine.batch.MaterializedRows;
import io.colstore.engine.batch.PageStore;
import io.colstore.engine.operator.Parcel;
import io.colstore.engine.operator.SharedStages;
import io.colstore.engine.operator.WorkerContext;
import io.colstore.engine.physical.InputRows;
import io.colstore.engine.physical.QueryResources;
import io.colstore.engine.physical.StageInput;
import io.colstore.engine.physical.StageProgram;
import io.colstore.engine.physical.Task;
import io.colstore.store.data.type.Type;
import io.colstore.store.read.scan.Slice;
import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The tasks of one stage of a query's run. Each can run on a copy of this in any JVM, at any time,
 * any number of times. Tasks that meet in a JVM build its joins together.
 *
 * <p>Closing it frees at once what its tasks share in this JVM. That is optional: any JVM frees it
 * when all tasks have ended there, when one fails, or after a short idle time, and a task that
 * comes later computes it again.
 *
 * <pre>{@code
 * exchanged      each task runs send     ->  pages for the tasks of a later stage
 * gathered       each task runs collect  ->  bytes  ->  finish on the driver  ->  rows
 * not gathered   each task runs open     ->  its part of the rows
 * }</pre>
 */
public final class Execution implements AutoCloseable, Serializable {
  private static final long serialVersionUID = 1;

  private final UUID id = UUID.randomUUID();
  private final StageProgram program;
  private final int stage;
  private final transient List<Task> tasks;
  private final int taskCount;
  private final long driverBytes;

  /** The tasks of the split stage, or of one that is exchanged. */
  Execution(StageProgram program, int stage, List<Task> tasks, QueryResources resources) {
    Set<Integer> common = program.sourcesOf(stage, program::isExchanged);
    common.removeIf(program::isExchanged);
    common.add(stage);
    tasks.forEach(task -> common.removeAll(task.inputs().keySet()));
    this.program =
        program.with(
            (index, each) -> common.contains(index) ? each : each.with(Task.Input.LEFT_OUT));
    this.stage = stage;
    this.tasks = tasks;
    taskCount = tasks.size();
    driverBytes = resources.driverBytes();
  }

  public int stage() {
    return stage;
  }

  /** At least one. A copy does not have them: the caller sends each to where it runs. */
  public List<Task> tasks() {
    return tasks;
  }

  /** The exchanged stages that its tasks fetch from. */
  public Set<Integer> needs() {
    Set<Integer> needs = program.sourcesOf(stage, program::isExchanged);
    needs.removeIf(need -> need == stage || !program.isExchanged(need));
    return needs;
  }

  /** How many partitions its tasks send to. */
  public int partitions() {
    int keys = program.keyColumns(stage).stream().mapToInt(column -> column + 1).max().orElse(0);
    return program.stages().get(stage).partitioning().count() + keys;
  }

  public List<InputRows> inputs() {
    return program.inputs();
  }

  /** The slices of remote tables that a task has as its own. */
  public List<Slice> remoteSlices(Task task) {
    return task.inputs().entrySet().stream()
        .filter(
            own ->
                program.stages().get(own.getKey()).input() instanceof StageInput.Scan scan
                    && scan.storage().isRemote())
        .flatMap(own -> own.getValue().parts().stream().map(StageInput.Part::slice))
        .toList();
  }

  /** A task's rows of a query that is not gathered. */
  public ResultBatches open(Task task, WorkerContext worker) {
    return batches(task, worker);
  }

  /**
   * A task's partial result, or no bytes if it exceeds the task's share of what the driver takes.
   */
  public byte[] collect(Task task, WorkerContext worker) {
    try (StageBatches batches = batches(task, worker)) {
      return batches.toBytes(driverBytes / taskCount);
    }
  }

  private StageBatches batches(Task task, WorkerContext worker) {
    SharedExecutionState lease = SharedExecutionState.take(id, taskCount);
    return new StageBatches(program, stage, task, lease.stages(), worker, lease::release);
  }

  /** A task's pages of an exchanged stage. They lie in the store, which the caller closes. */
  public Iterator<Parcel> send(Task task, WorkerContext worker, PageStore store) {
    SharedExecutionState lease = SharedExecutionState.take(id, taskCount);
    boolean complete = false;
    try {
      Iterator<Parcel> parcels = lease.stages().send(program, stage, task, worker, store);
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
