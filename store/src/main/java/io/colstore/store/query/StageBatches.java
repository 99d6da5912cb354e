package io.colstore.store.query;

import io.colstore.store.batch.Batch;
import io.colstore.store.batch.Charge;
import io.colstore.store.batch.HeldRows;
import io.colstore.store.pipeline.Pipeline;
import io.colstore.store.pipeline.SharedStages;
import io.colstore.store.stage.Program;
import io.colstore.store.type.Field;
import io.colstore.store.type.Type;
import io.colstore.store.vector.Rows;
import io.colstore.store.vector.StructVector;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One thread's rows of a stage. Nothing is computed until they are asked for. */
final class StageBatches implements ResultBatches {
  private final Supplier<Pipeline> start;
  private final List<Type> types;
  private final List<Integer> outputs;
  private final StructVector rows;

  /** Is told once, at the close, whether all rows were taken. */
  private final Consumer<Boolean> release;

  private @Nullable Pipeline pipeline;
  private boolean complete;
  private boolean closed;

  StageBatches(
      Program program,
      int stage,
      Pipeline.Morsels morsels,
      SharedStages stages,
      Worker worker,
      Consumer<Boolean> release) {
    start =
        () ->
            stages.open(
                program,
                stage,
                morsels,
                worker.kernels(),
                worker.checkCancelled(),
                worker.counts());
    types = program.types(stage);
    outputs = program.stages().get(stage).outputs();
    rows = new StructVector(types.stream().map(type -> Field.of("", type)).toList());
    this.release = release;
  }

  /** The program's result, computed by this thread alone. It takes over the shared stages. */
  static ResultBatches alone(Program program, SharedStages stages, Worker worker) {
    int last = program.stages().size() - 1;
    return new StageBatches(
        program, last, Pipeline.Morsels.share(0, 1, true), stages, worker, _ -> stages.close());
  }

  private Pipeline pipeline() {
    if (pipeline == null) {
      pipeline = start.get();
    }
    return pipeline;
  }

  @Override
  public @Nullable StructVector next() {
    Batch batch = closed ? null : pipeline().next();
    if (batch == null) {
      complete = true;
      close();
      return null;
    }
    rows.clear();
    for (int i = 0; i < outputs.size(); i++) {
      rows.child(i).append(batch.stored(outputs.get(i)), Rows.range(0, batch.size()));
    }
    rows.extend(batch.size());
    return rows;
  }

  byte[] toBytes() {
    try (Charge charge = new Charge()) {
      byte[] bytes = HeldRows.concat(types, pipeline().collect(charge), false).toBytes();
      complete = true;
      return bytes;
    }
  }

  @Override
  public void close() {
    if (!closed) {
      closed = true;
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
