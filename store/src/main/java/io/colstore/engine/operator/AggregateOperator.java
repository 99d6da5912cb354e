package io.colstore.engine.operator;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.batch.MemoryReservation;
import io.colstore.engine.logical.MeasureStatistics;
import io.colstore.engine.operator.aggregate.GroupedAggregation;
import io.colstore.engine.physical.Step;
import io.colstore.store.data.predicate.FieldStatistics;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Runs a {@link Step.Aggregate}.
 *
 * <p>A sum by key takes two phases, unless each group lies in one morsel and COMPLETE does it in
 * one:
 *
 * <pre>
 *           rows           PARTIAL    shared out by key    FINAL
 * thread 1  a 1, b 2, a 3  a 4, b 2   morsel 0: a 4, a 5   a 9
 * thread 2  a 5, b 6       a 5, b 6   morsel 1: b 2, b 6   b 8
 * </pre>
 */
final class AggregateOperator implements Operator {

  private final Operator input;
  private final Step.Aggregate step;
  private final long pieceBytes;
  private final int morselRows;
  private final GroupedAggregation groups;
  private final BatchEmitter output;
  private final MemoryReservation reservation = new MemoryReservation();
  private final @Nullable ScanOperator summarized;

  /** Whether the input's end has been answered with the groups. */
  private boolean drained;

  private boolean ended;
  private long rowsSeen;

  /** Whether each row is handed on as a group of its own. */
  private boolean rowByRow;

  AggregateOperator(Operator input, Step.Aggregate step, OperatorContext context) {
    pieceBytes = context.program().limits().pieceBytes();
    morselRows = context.program().morselRows();
    this.input = input;
    this.step = step;
    groups = new GroupedAggregation(context.program().slots(), step);
    output = new BatchEmitter(step.outputs(), context);
    summarized =
        input instanceof ScanOperator scan && MeasureStatistics.suits(step.keys(), step.measures())
            ? scan
            : null;
  }

  @Override
  public @Nullable Batch next() {
    Batch out = output.next();
    if (out != null || drained) {
      drained &= out != null;
      return out;
    }
    boolean partial = step.phase().isPartial();
    for (Batch batch = ended ? null : input.next(); batch != null; batch = input.next()) {
      if (rowByRow) {
        output.start(groups.rowByRow(batch));
        return output.next();
      }
      add(batch);
      long bytes = groups.bytes();
      reservation.set(bytes);
      if (partial
          && (bytes > pieceBytes
              || (groups.size() >= morselRows && isWorthEmptying(batch.size())))) {
        rowByRow =
            groups.size() >= Math.min(morselRows, Batch.MAX_ROWS)
                && rowsSeen < groups.size() + groups.size() / 8L;
        return handOn();
      }
    }
    if (partial != ended) {
      return null;
    }
    if (!step.enclosed().isEmpty()) {
      groups.add(step.enclosed());
    }
    output.start(groups.drain());
    drained = true;
    return next();
  }

  /**
   * A table that fits the processor's cache is worth more than one that holds every group, if the
   * groups are expected to be small, or if the rows of a group come close together.
   */
  private boolean isWorthEmptying(int added) {
    return !step.keys().isEmpty()
        && (step.phase() == Step.Phase.ADAPTIVE_PARTIAL
            || (rowsSeen >= 2L * groups.size() && groups.hasMovedOn(added)));
  }

  private @Nullable Batch handOn() {
    rowsSeen = 0;
    output.start(groups.drain());
    return output.next();
  }

  private void add(Batch batch) {
    rowsSeen += batch.size();
    List<FieldStatistics> summary =
        summarized == null
            ? List.of()
            : MeasureStatistics.of(step.measures(), batch.size(), summarized::statistics);
    if (summary.isEmpty()) {
      groups.add(batch);
    } else {
      groups.add(summary);
    }
  }

  @Override
  public boolean end() {
    ended = true;
    return step.phase().isPartial();
  }

  @Override
  public void close() {
    reservation.close();
  }
}
