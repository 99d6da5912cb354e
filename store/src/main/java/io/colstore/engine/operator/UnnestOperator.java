package io.colstore.engine.operator;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.batch.ColumnSource;
import io.colstore.engine.batch.MaterializedRows;
import io.colstore.engine.physical.Step;
import io.colstore.store.data.vector.ArrayVector;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Runs a {@link Step.Unnest}.
 *
 * <pre>
 * input          output        and if it is outer
 * 1, [a, b]      1, 0, a
 *                1, 1, b
 * 2, []                        2, NULL, NULL
 * </pre>
 */
final class UnnestOperator implements Operator {
  private final Operator input;
  private final Step.Unnest step;
  private final OperatorContext context;
  private final Batch positioned;
  private final Batch output;
  private final int[] parents = new int[Batch.MAX_ROWS];
  private final LongVector positions = new LongVector();
  private final Vector missing;
  private @Nullable Batch batch;

  /** The next row of the batch and its next element. */
  private int row;

  private int element;

  UnnestOperator(Operator input, Step.Unnest step, OperatorContext context) {
    this.input = input;
    this.step = step;
    this.context = context;
    positioned = context.newBatch();
    output = context.newBatch();
    missing = Vector.of(context.program().slots().get(step.element()).type());
  }

  @Override
  public @Nullable Batch next() {
    while (true) {
      if (batch == null) {
        batch = input.next();
        row = 0;
        element = 0;
        if (batch == null) {
          return null;
        }
      }
      context.checkCancelled().run();
      Batch out = fill(batch, (ArrayVector) batch.column(step.items()));
      batch = row < batch.size() ? batch : null;
      if (out != null) {
        return out;
      }
    }
  }

  private @Nullable Batch fill(Batch rows, ArrayVector arrays) {
    positions.clear();
    int from = element;
    int count = 0;
    while (row < rows.size() && count < parents.length) {
      int end = arrays.start(row + 1);
      if (step.outer() && arrays.length(row) == 0) {
        parents[count++] = row;
        positions.appendNull();
      }
      for (; element < end && count < parents.length; element++) {
        parents[count++] = row;
        positions.append(element - arrays.start(row));
      }
      row += element == end ? 1 : 0;
    }
    if (count == 0) {
      return null;
    }
    RowSelection all = RowSelection.range(0, count);
    positioned.join(rows, RowSelection.at(parents, count), source(positions, step.position()), all);
    return positions.hasNulls()
        ? output.join(positioned, all, source(padded(arrays.elements(), from), step.element()), all)
        : output.join(
            positioned,
            all,
            source(arrays.elements(), step.element()),
            RowSelection.range(from, count));
  }

  /** The elements from one on, with a NULL wherever the position is. */
  private Vector padded(Vector elements, int from) {
    missing.clear();
    for (int i = 0, next = from; i < positions.size(); i++) {
      if (positions.isNull(i)) {
        missing.appendNull();
      } else {
        missing.append(elements, RowSelection.range(next++, 1));
      }
    }
    return missing;
  }

  /** A new one each time, since the column's rows are not those that it had before. */
  private static ColumnSource source(Vector column, int slot) {
    return new MaterializedRows(List.of(column), column.size()).as(List.of(slot));
  }
}
