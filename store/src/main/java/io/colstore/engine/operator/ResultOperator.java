package io.colstore.engine.operator;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.batch.GrowingRows;
import io.colstore.engine.batch.PageStore;
import io.colstore.engine.physical.Partitioning;
import io.colstore.engine.physical.StageInput;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads the result of an earlier stage. A partition that is too large for the step that takes it in
 * whole is divided again, and each piece is a morsel to that step.
 */
final class ResultOperator implements SourceOperator {
  /** {@code level} counts the divisions that it came from, or is -1 if one more would not help. */
  private record Piece(PageList rows, int level) {}

  private final StageInput.Materialized input;
  private final List<Long> cuts;
  private final OperatorContext context;
  private final BatchEmitter rows;
  private final GrowingRows room;
  private final PageStore store;
  private final Deque<Piece> pending = new ArrayDeque<>();

  /** With cuts, the earlier stage is local and gives the rows of one morsel at a time. */
  ResultOperator(StageInput.Materialized input, List<Long> cuts, OperatorContext context) {
    this.input = input;
    this.cuts = cuts;
    this.context = context;
    rows = new BatchEmitter(input.slots(), context);
    room = new GrowingRows(context.types(input.slots()));
    store = context.newStore();
  }

  @Override
  public int morsels() {
    return cuts.isEmpty() ? context.partitions(input.stage()) : cuts.size() + 1;
  }

  @Override
  public void begin(int morsel) {
    pending.clear();
    store.close();
    pending.add(
        new Piece(
            context.partition(input.stage(), cuts.isEmpty() ? morsel : 0, store),
            input.finer().equals(Partitioning.NONE) ? -1 : 1));
    beginNextPiece();
  }

  @Override
  public boolean beginNextPiece() {
    // The step holds its own copy of the rows, and their sorted order or their results.
    long most = context.program().limits().pieceBytes() / 2;
    Piece piece = pending.poll();
    for (;
        piece != null && piece.level > 0 && piece.rows.workingBytes() > most;
        piece = pending.poll()) {
      divide(piece, piece.rows.piecesFor(most));
    }
    if (piece != null) {
      rows.start(piece.rows.read(room));
    }
    return piece != null;
  }

  private void divide(Piece piece, int count) {
    Router router =
        input.finer() instanceof Partitioning.ByRange ranges
            ? new RangeRouter(
                ranges.order(), count, piece.rows, input.slots(), context.program().slots())
            : Router.byHash(((Partitioning.ByHash) input.finer()).by(), count, piece.level);

    for (PageList part : piece.rows.divide(input.slots(), router, store, context).reversed()) {
      if (part.rows() > 0) {
        pending.push(new Piece(part, part.hasNearlyAllOf(piece.rows) ? -1 : piece.level + 1));
      }
    }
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
