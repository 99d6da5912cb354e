package io.colstore.engine.operator;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.batch.GrowingRows;
import io.colstore.engine.batch.PageStore;
import io.colstore.engine.physical.StageInput;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads the result of an earlier stage. A partition that is too large for the step that takes it in
 * whole is divided again, and each piece is a morsel to that step.
 */
final class ResultOperator implements SourceOperator {
  private final StageInput.Materialized input;
  private final List<Long> cuts;
  private final OperatorContext context;
  private final BatchEmitter rows;
  private final GrowingRows room;
  private final PageStore store;
  private final Pieces pieces;

  /** With cuts, the earlier stage is local and gives the rows of one morsel at a time. */
  ResultOperator(StageInput.Materialized input, List<Long> cuts, OperatorContext context) {
    this.input = input;
    this.cuts = cuts;
    this.context = context;
    rows = new BatchEmitter(input.slots(), context);
    room = new GrowingRows(context.types(input.slots()));
    store = context.newStore();
    pieces = new Pieces(input.finer(), input.slots(), store, context);
  }

  @Override
  public int morsels() {
    return cuts.isEmpty() ? context.partitions(input.stage()) : cuts.size() + 1;
  }

  @Override
  public void begin(int morsel) {
    store.close();
    pieces.start(context.partition(input.stage(), cuts.isEmpty() ? morsel : 0));
    beginNextPiece();
  }

  @Override
  public boolean beginNextPiece() {
    PageList piece = pieces.next();
    if (piece != null) {
      rows.start(piece.read(room));
    }
    return piece != null;
  }

  @Override
  public @Nullable Batch next() {
    return rows.next();
  }

  @Override
  public void close() {
    store.close();
  }
}
