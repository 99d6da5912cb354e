package io.colstore.engine.operator;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.batch.MaterializedRows;
import io.colstore.engine.physical.StageInput;
import io.colstore.engine.physical.StageProgram;
import io.colstore.store.data.type.Type;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Reads rows that are held in memory: the result of an earlier stage, or an input. */
final class MaterializedSourceOperator implements SourceOperator {
  private final int morsels;
  private final IntFunction<List<MaterializedRows>> chunksOf;
  private final BatchEmitter rows;
  private Iterator<MaterializedRows> chunks = Collections.emptyIterator();

  private MaterializedSourceOperator(
      int morsels, IntFunction<List<MaterializedRows>> chunksOf, BatchEmitter rows) {
    this.morsels = morsels;
    this.chunksOf = chunksOf;
    this.rows = rows;
  }

  /** With cuts, the earlier stage is local and gives the rows of one morsel at a time. */
  static SourceOperator of(
      StageInput.Materialized input, List<Long> cuts, OperatorContext context) {
    int partitions = context.program().stages().get(input.stage()).partitioning().count();
    return new MaterializedSourceOperator(
        cuts.isEmpty() ? partitions : cuts.size() + 1,
        morsel -> context.results().apply(input.stage()).partition(cuts.isEmpty() ? morsel : 0),
        new BatchEmitter(input.slots(), context));
  }

  /** An input is small, so it is one morsel. */
  static SourceOperator of(StageInput.Given input, OperatorContext context) {
    StageProgram program = context.program();
    List<Type> types =
        input.slots().stream().map(slot -> program.slots().get(slot).type()).toList();
    return new MaterializedSourceOperator(
        1,
        _ -> List.of(MaterializedRows.fromBytes(types, program.inputs().get(input.index()))),
        new BatchEmitter(input.slots(), context));
  }

  @Override
  public int morsels() {
    return morsels;
  }

  @Override
  public void begin(int morsel) {
    chunks = chunksOf.apply(morsel).iterator();
  }

  @Override
  public @Nullable Batch next() {
    Batch batch = rows.next();
    while (batch == null && chunks.hasNext()) {
      rows.start(chunks.next());
      batch = rows.next();
    }
    return batch;
  }
}
