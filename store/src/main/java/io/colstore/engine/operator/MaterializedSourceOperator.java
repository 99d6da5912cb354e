package io.colstore.engine.operator;
import io.colstore.engine.batch.GrowingRows;
import io.colstore.store.data.vector.StructVector;
import java.util.Collections;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;
import io.colstore.engine.physical.StageInput;
import io.colstore.engine.batch.MaterializedRows;
import java.util.List;
import io.colstore.engine.physical.InputRows;
import java.util.function.Supplier;
import io.colstore.engine.batch.Batch;
import java.util.function.IntFunction;

/** Reads decoded rows: the result of an earlier stage, or an input. */
final class MaterializedSourceOperator implements SourceOperator {
  private final int morsels;
  private final IntFunction<Iterator<StructVector>> chunksOf;
  private final BatchEmitter rows;
  private Iterator<StructVector> chunks = Collections.emptyIterator();

  private MaterializedSourceOperator(int morsels, IntFunction<Iterator<StructVector>> chunksOf, BatchEmitter rows) {
    this.morsels = morsels;
    this.chunksOf = chunksOf;
    this.rows = rows;
  }

  /** With cuts, the earlier stage is local and gives the rows of one morsel at a time. */
  static SourceOperator of(StageInput.Materialized input, List<Long> cuts, OperatorContext context) {
    Supplier<StageResult> result = () -> context.results().apply(input.stage());
    GrowingRows room = new GrowingRows(context.program().types(input.stage()));
 return new MaterializedSourceOperator( cuts.isEmpty() ? result.get().partitions() : cuts.size() + 1,
        morsel -> result.get().partition(cuts.isEmpty() ? morsel : 0, room),
        new BatchEmitter(input.slots(), context));
  }

  static SourceOperator of(StageInput.Given input, OperatorContext context) {
    InputRows given = context.program().inputs().get(input.index());
    return new MaterializedSourceOperator(given.morsels(), given::read, new BatchEmitter(input.slots(), context));
  }

  @Override
  public int morsels() {
    return morsels;
  }

  @Override
  public void begin(int morsel) {
    chunks = chunksOf.apply(morsel);
  }

  @Override
  public @Nullable Batch next() {
    Batch batch = rows.next();
    while (batch == null && chunks.hasNext()) {
 rows.start(MaterializedRows.of(chunks.next()));
batch = rows.next();
    }
    return batch;
  }
}
