package io.colstore.engine.operator;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.expression.ExpressionEvaluator;
import io.colstore.engine.physical.Step;
import org.jspecify.annotations.Nullable;

/** Runs a {@link Step.Filter}. */
final class FilterOperator implements Operator {
  private final Operator input;
  private final ExpressionEvaluator condition;
  private final Batch output;
  private final int[] chosen = new int[Batch.MAX_ROWS];

  FilterOperator(Operator input, Step.Filter step, OperatorContext context) {
    this.input = input;
    condition = ExpressionEvaluator.of(step.condition());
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
