package io.colstore.engine.runtime;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.batch.GrowingRows;
import io.colstore.engine.batch.MemoryReservation;
import io.colstore.engine.operator.Pipeline;
import io.colstore.engine.operator.SharedStages;
import io.colstore.engine.operator.WorkerContext;
import io.colstore.engine.physical.StageProgram;
import io.colstore.engine.physical.Task;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.StructVector;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One thread's rows of a stage. Nothing is computed until they are asked for. */
final class StageBatches implements ResultBatches {
  private static final long MAX_COLUMN_BYTES = 64 << 20;

  private final Supplier<Pipeline> start;
  private final List<Type> types;
  private final List<Integer> outputs;
  private final StructVector rows;

  /** Is told once, at the close, whether all rows were taken. */
  private final Consumer<Boolean> release;

  private @Nullable Pipeline pipeline;

  /** The latest batch, and how many of its rows were handed out. */
  private @Nullable Batch batch;

  private int given;
  private boolean complete;
  private boolean closed;

  StageBatches(
      StageProgram program,
      int stage,
      Task task,
      SharedStages stages,
      WorkerContext worker,
      Consumer<Boolean> release) {
    start = () -> stages.open(program, stage, task, worker);
    types = program.types(stage);
    outputs = program.stages().get(stage).outputs();
    rows = new StructVector(types.stream().map(type -> Field.of("", type)).toList());
    this.release = release;
  }

  /** The program's result, computed by this thread alone. It takes over the shared stages. */
  static ResultBatches alone(StageProgram program, SharedStages stages, WorkerContext worker) {
    int last = program.stages().size() - 1;
    Task all = new Task(0, Task.Share.ALL, Map.of(), Map.of());
    return new StageBatches(program, last, all, stages, worker, _ -> stages.close());
  }

  private Pipeline pipeline() {
    if (pipeline == null) {
      pipeline = start.get();
    }
    return pipeline;
  }

  @Override
  public @Nullable StructVector next() {
    if (batch == null || given == batch.size()) {
      batch = closed ? null : pipeline().next();
      given = 0;
    }
    if (batch == null) {
      complete = true;
      close();
      return null;
    }
    RowSelection portion = portion(batch);
    rows.clear();
    for (int i = 0; i < outputs.size(); i++) {
      rows.child(i).append(batch.stored(outputs.get(i)), portion);
    }
    rows.extend(portion.count());
    given += portion.count();
    return rows;
  }

  /** The rows to give next: fewer than all where a join has repeated long strings. */
  private RowSelection portion(Batch from) {
    int count = from.size() - given;
    for (int slot : outputs) {
      while (count > 1
          && from.stored(slot) instanceof BytesVector strings
          && strings.bytes(given, given + count) > MAX_COLUMN_BYTES) {
        count /= 2;
      }
    }
    return RowSelection.range(given, count);
  }

  /** All rows, or no bytes if they take more than so many. */
  byte[] toBytes(long most) {
    try (MemoryReservation reservation = new MemoryReservation()) {
      GrowingRows all = new GrowingRows(types);
      for (Batch next = pipeline().next(); next != null; next = pipeline().next()) {
        all.add(next, outputs);
        if (all.bytes() > most) {
          return new byte[0];
        }
        reservation.set(all.bytes());
      }
      complete = true;
      return all.view().toBytes();
    }
  }

  @Override
  public void close() {
    if (!closed) {
      closed = true;
      batch = null;
      try {
        if (pipeline != null) {
          pipeline.close();
        }
      } finally {
        release.accept(complete);
      }
    }
  }
}
