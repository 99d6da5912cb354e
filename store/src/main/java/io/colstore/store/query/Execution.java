package io.colstore.store.query;

import io.colstore.store.batch.HeldRows;
import io.colstore.store.pipeline.SharedStages;
import io.colstore.store.stage.Program;
import io.colstore.store.type.Type;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;

/**
 * One run of a query in tasks, on the driver. Closing it frees at once what its tasks share in this
 * JVM. That is optional: any JVM frees it when all tasks have ended there, when one fails, or after
 * a short idle time, and a task that comes later computes it again.
 */
public final class Execution implements AutoCloseable {
  private final UUID id = UUID.randomUUID();
  private final Program program;
  private final List<QueryTask> tasks;

  Execution(Program program, int count, boolean interleaved) {
    this.program = program;
    tasks =
        IntStream.range(0, count)
            .mapToObj(index -> new QueryTask(id, program, index, count, interleaved))
            .toList();
  }

  /** At least one task. Each can run in any JVM, at any time, any number of times. */
  public List<QueryTask> tasks() {
    return tasks;
  }

  /** The result of a gathered query, from what each task collected. */
  public ResultBatches finish(List<byte[]> collected, Worker worker) {
    List<Type> types = program.types(program.split());
    SharedStages stages = new SharedStages();
    stages.put(
        program,
        program.split(),
        collected.stream().map(bytes -> HeldRows.fromBytes(types, bytes)).toList());
    return StageBatches.alone(program, stages, worker);
  }

  @Override
  public void close() {
    Lease.end(id);
  }
}
