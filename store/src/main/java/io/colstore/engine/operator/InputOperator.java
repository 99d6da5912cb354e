package io.colstore.engine.operator;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.physical.InputRows;
import io.colstore.engine.physical.StageInput;
import org.jspecify.annotations.Nullable;

/** Reads a {@link StageInput.Given}. */
final class InputOperator implements SourceOperator {
  private final InputRows input;
  private final BatchEmitter rows;

  InputOperator(StageInput.Given given, OperatorContext context) {
    input = context.program().inputs().get(given.index());
    rows = new BatchEmitter(given.slots(), context);
  }

  @Override
  public int morsels() {
    return input.morsels();
  }

  @Override
  public void begin(int morsel) {
    rows.start(input.read(morsel));
  }

  @Override
  public @Nullable Batch next() {
    return rows.next();
  }
}
