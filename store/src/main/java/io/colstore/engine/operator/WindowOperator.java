package io.colstore.engine.operator;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.batch.ColumnSource;
import io.colstore.engine.batch.GrowingRows;
import io.colstore.engine.batch.MaterializedRows;
import io.colstore.engine.batch.MemoryReservation;
import io.colstore.engine.batch.VectorBuffer;
import io.colstore.engine.logical.WindowFunction;
import io.colstore.engine.operator.window.SortedPartitions;
import io.colstore.engine.operator.window.WindowFunctions;
import io.colstore.engine.physical.MemoryLimits;
import io.colstore.engine.physical.Step;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Runs a {@link Step.Window}. It takes in a whole morsel, sorts the rows' positions by partition
 * and order, computes each function in that order, and then hands the rows on in it.
 */
final class WindowOperator implements Operator {
  private final Operator input;
  private final Step.Window step;
  private final OperatorContext context;
  private final MemoryReservation reservation = new MemoryReservation();
  private final GrowingRows morsel;
  private final Batch sorted;
  private final Batch output;

  /** The morsel's rows as they came, their positions in order, and the results in that order. */
  private record Result(ColumnSource rows, RowSelection order, ColumnSource values) {}

  private @Nullable Result result;
  private int given;

  /** In place of a result, for a morsel that the kernels cannot take. */
  private @Nullable StreamedWindow streamed;

  WindowOperator(Operator input, Step.Window step, OperatorContext context) {
    this.input = input;
    this.step = step;
    this.context = context;
    morsel = new GrowingRows(context.types(step.slots()));
    sorted = context.newBatch();
    output = context.newBatch();
  }

  @Override
  public @Nullable Batch next() {
    if (result == null && streamed == null) {
      takeMorsel();
    }
    if (result == null) {
      Batch batch = streamed == null ? null : streamed.next();
      if (batch == null) {
        close();
      }
      return batch;
    }
    int count = Math.min(Batch.MAX_ROWS, result.order.count() - given);
    if (count == 0) {
      result = null;
      reservation.close();
      return null;
    }
    context.checkCancelled().run();
    sorted.of(result.rows, result.order.slice(given, count));
    output.join(
        sorted, RowSelection.range(0, count), result.values, RowSelection.range(given, count));
    given += count;
    return output;
  }

  private Type type(int slot) {
    return context.program().slots().get(slot).type();
  }

  private void takeMorsel() {
    morsel.clear();
    for (Batch batch = input.next(); batch != null; batch = input.next()) {
      morsel.add(batch, step.slots());
      reservation.set(morsel.bytes());
      if (!step.hasKernels() || (isTooLarge() && step.code() != null && step.code().canRun())) {
        streamed = new StreamedWindow(step, context);
        streamed.take(morsel.view(), input);
        return;
      }
    }
    result = morsel.rows() == 0 ? null : compute(morsel.view());
    given = 0;
  }

  private boolean isTooLarge() {
    return morsel.bytes() + (long) morsel.rows() * MemoryLimits.ROW_OVERHEAD
        > context.program().limits().pieceBytes();
  }

  private Result compute(MaterializedRows rows) {
    int count = rows.rows();
    // The sort's keys and positions, and the bounds of partitions, peers and frames.
    reservation.add(8L * count * (6 + step.functions().size()));
    IntFunction<Vector> columns = slot -> rows.columns().get(step.slots().indexOf(slot));
    SortedPartitions partitions =
        new SortedPartitions(
            count,
            step.keys(),
            step.order(),
            columns,
            slot -> new VectorBuffer().comparable(columns.apply(slot), type(slot)));
    List<Vector> values = new ArrayList<>();
    for (WindowFunction function : step.functions()) {
      values.add(WindowFunctions.compute(function, partitions, context.checkCancelled()));
    }
    return new Result(
        rows.as(step.slots()),
        partitions.order(),
        new MaterializedRows(values, count).as(step.outputs()));
  }

  @Override
  public void close() {
    reservation.close();
    if (streamed != null) {
      streamed.close();
      streamed = null;
    }
  }
}
