package io.colstore.engine.operator;

import io.colstore.engine.batch.PageStore;
import io.colstore.engine.physical.Partitioning;
import io.colstore.engine.physical.Step;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Divides some rows until each piece fits in memory, as far as their keys allow. For one thread.
 */
final class Pieces {
  /** {@code level} counts the divisions that it came from, or is -1 if one more would not help. */
  private record Piece(PageList rows, int level) {}

  private final Partitioning by;
  private final List<Integer> slots;
  private final PageStore store;
  private final OperatorContext context;
  private final long mostBytes;
  private final Deque<Piece> pending = new ArrayDeque<>();

  /** The rows' columns are these slots. The pieces go into the store. */
  Pieces(Partitioning by, List<Integer> slots, PageStore store, OperatorContext context) {
    this.by = by;
    this.slots = slots;
    this.store = store;
    this.context = context;
    // Whoever takes a piece holds a copy of it, and its sorted order or its results.
    mostBytes = context.program().limits().pieceBytes() / 2;
  }

  void start(PageList rows) {
    pending.clear();
    pending.add(new Piece(rows, by.equals(Partitioning.NONE) ? -1 : 1));
  }

  /** The next piece, or null after the last. Ranges come in their order. */
  @Nullable PageList next() {
    Piece piece = pending.poll();
    while (piece != null && piece.level > 0 && piece.rows.workingBytes() > mostBytes) {
      List<Piece> parts =
          by instanceof Partitioning.ByRange ranges
              ? byRange(piece, ranges.order())
              : byHash(piece, ((Partitioning.ByHash) by).by());
      parts.reversed().stream().filter(part -> part.rows.rows() > 0).forEach(pending::push);
      piece = pending.poll();
    }
    return piece == null ? null : piece.rows;
  }

  private List<Piece> byHash(Piece piece, List<Integer> keys) {
    Router router = Router.byHash(keys, piece.rows.piecesFor(mostBytes), piece.level);
    return piece.rows.divide(slots, router, store, context).stream()
        .map(part -> new Piece(part, part.hasNearlyAllOf(piece.rows) ? -1 : piece.level + 1))
        .toList();
  }

  /** Rows that tie are in order however they are cut. */
  private List<Piece> byRange(Piece piece, List<Step.Order> order) {
    Router router =
        new RangeRouter(
            order,
            piece.rows.piecesFor(mostBytes),
            true,
            piece.rows,
            slots,
            context.program().slots());
    List<PageList> ranges = piece.rows.divide(slots, router, store, context);
    List<Piece> parts = new ArrayList<>();
    for (int i = 0; i < ranges.size(); i += 2) {
      parts.add(new Piece(ranges.get(i), piece.level + 1));
      if (i + 1 < ranges.size()) {
        ranges.get(i + 1).stretches(mostBytes).forEach(ties -> parts.add(new Piece(ties, -1)));
      }
    }
    return parts;
  }
}
