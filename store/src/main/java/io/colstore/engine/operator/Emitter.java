package io.colstore.engine.operator;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.batch.HeldRows;
import io.colstore.engine.batch.Origin;
import io.colstore.store.data.vector.Rows;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Hands out held rows a batch at a time. */
final class Emitter {
  private final List<Integer> slots;
  private final Context context;
  private final Batch batch;
  private @Nullable Origin origin;
  private int next;
  private int end;

  Emitter(List<Integer> slots, Context context) {
    this.slots = slots;
    this.context = context;
    batch = context.newBatch();
  }

  void start(HeldRows rows) {
    origin = rows.as(slots);
    next = 0;
    end = rows.rows();
  }

  @Nullable Batch next() {
    if (origin == null || next == end) {
      return null;
    }
    context.checkCancelled().run();
    Rows rows = Rows.range(next, Math.min(Batch.MAX_ROWS, end - next));
    next += rows.count();
    return batch.of(origin, rows);
  }
}
