package io.colstore.engine.operator;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.batch.ColumnSource;
import io.colstore.engine.batch.MaterializedRows;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.StructVector;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Hands out materialized rows a batch at a time. */
final class BatchEmitter {
  private final List<Integer> slots;
  private final OperatorContext context;
  private final Batch batch;
  private @Nullable ColumnSource source;
  private Iterator<StructVector> portions = Collections.emptyIterator();
  private int next;
  private int end;

  BatchEmitter(List<Integer> slots, OperatorContext context) {
    this.slots = slots;
    this.context = context;
    batch = context.newBatch();
  }

  void start(MaterializedRows rows) {
    source = rows.as(slots);
    next = 0;
    end = rows.rows();
  }

  /** Each portion is asked for when the one before it has been handed out. */
  void start(Iterator<StructVector> rows) {
    portions = rows;
    next = end;
  }

  @Nullable Batch next() {
    while (next == end && portions.hasNext()) {
      start(MaterializedRows.of(portions.next()));
    }
    if (source == null || next == end) {
      return null;
    }
    context.checkCancelled().run();
    RowSelection rows = RowSelection.range(next, Math.min(Batch.MAX_ROWS, end - next));
    next += rows.count();
    return batch.of(source, rows);
  }
}
