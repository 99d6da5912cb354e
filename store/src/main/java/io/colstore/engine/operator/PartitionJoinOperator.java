package io.colstore.engine.operator;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.batch.MemoryReservation;
import io.colstore.engine.logical.Relation;
import io.colstore.engine.physical.Step;
import java.util.List;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs a {@link Step.Join} whose sides were divided alike, so that a morsel meets one partition of
 * the build side. One that is too large to be held is left to a {@link SpillingJoinOperator}.
 */
final class PartitionJoinOperator implements Operator {
  private final Step.Join step;
  private final IntSupplier morsel;
  private final OperatorContext context;
  private final MemoryReservation reservation = new MemoryReservation();
  private final Operator inMemory;
  private final Operator spilling;

  /** For the present morsel. */
  private @Nullable Operator chosen;

  private @Nullable BuildSide held;

  PartitionJoinOperator(
      Operator input, Step.Join step, IntSupplier morsel, OperatorContext context) {
    this.step = step;
    this.morsel = morsel;
    this.context = context;
    inMemory = new JoinOperator(input, step, this::held, context);
    spilling = new SpillingJoinOperator(input, step, true, () -> List.of(build()), context);
  }

  private PageList build() {
    return context.partition(step.stage(), morsel.getAsInt());
  }

  private BuildSide held() {
    if (held == null) {
      held = new BuildSide(build(), step.kind() == Relation.Join.Kind.LEFT_OUTER, reservation);
    }
    return held;
  }

  @Override
  public @Nullable Batch next() {
    if (chosen == null && morsel.getAsInt() >= 0) {
      chosen =
          build().workingBytes() <= context.program().limits().pieceBytes() ? inMemory : spilling;
    }
    Batch batch = chosen == null ? null : chosen.next();
    if (batch == null) {
      chosen = null;
      held = null;
      reservation.close();
    }
    return batch;
  }

  @Override
  public void close() {
    reservation.close();
    spilling.close();
  }
}
