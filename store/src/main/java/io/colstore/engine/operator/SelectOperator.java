package io.colstore.engine.operator;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.expression.Evaluator;
import io.colstore.engine.physical.Step;
import org.jspecify.annotations.Nullable;

/** Runs a {@link Step.Select}. */
final class SelectOperator implements Operator {
  private final Operator input;
  private final Evaluator condition;
  private final Batch output;
  private final int[] chosen = new int[Batch.MAX_ROWS];

  SelectOperator(Operator input, Step.Select step, Context context) {
    this.input = input;
    condition = Evaluator.of(step.condition());
    output = context.newBatch();
  }

  @Override
  public @Nullable Batch next() {
    for (Batch batch = input.next(); batch != null; batch = input.next()) {
      int count = condition.select(batch::column, batch.size(), chosen);
      if (count > 0) {
        return count == batch.size() ? batch : output.select(batch, chosen, count);
      }
    }
    return null;
  }
}
