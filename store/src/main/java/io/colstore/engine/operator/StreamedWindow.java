package io.colstore.engine.operator;

import static java.util.Objects.requireNonNull;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.batch.GrowingRows;
import io.colstore.engine.batch.MaterializedRows;
import io.colstore.engine.batch.PageStore;
import io.colstore.engine.physical.Partitioning;
import io.colstore.engine.physical.Step;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.StructVector;
import java.util.Iterator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Computes the window of one morsel by its {@link WindowCode}. It sorts the rows a range at a time
 * into pages, which it reads twice side by side: for the code, and to hand them on.
 */
final class StreamedWindow implements AutoCloseable {
  private final Step.Window step;
  private final OperatorContext context;
  private final List<Type> types;
  private final PageStore store;
  private final ResultCollector unsorted;
  private final BatchEmitter rows;
  private final Batch output;
  private @Nullable IntFunction<StructVector> values;

  StreamedWindow(Step.Window step, OperatorContext context) {
    this.step = step;
    this.context = context;
    types = context.types(step.slots());
    store = context.newStore();
    unsorted = new ResultCollector(types, step.slots(), Router.NONE, store);
    rows = new BatchEmitter(step.slots(), context);
    output = context.newBatch();
  }

  /** Takes in some rows, and then all that is left of the input's morsel. */
  void take(MaterializedRows first, Operator input) {
    rows.start(first);
    for (Operator source : List.<Operator>of(rows::next, input)) {
      for (Batch batch = source.next(); batch != null; batch = source.next()) {
        unsorted.add(batch);
      }
    }
    PageList sorted = sort(unsorted.finish().getFirst());
    rows.start(sorted.read(new GrowingRows(types)));
    values = requireNonNull(step.code()).over(operands(sorted.read(new GrowingRows(types))));
  }

  private PageList sort(PageList all) {
    List<Step.Order> order =
        Stream.concat(
                step.keys().stream().map(key -> new Step.Order(key, false, true)),
                step.order().stream())
            .toList();
    if (order.isEmpty()) {
      return all;
    }
    Pieces pieces = new Pieces(new Partitioning.ByRange(order, 1), step.slots(), store, context);
    pieces.start(all);
    ResultCollector sorted = new ResultCollector(types, step.slots(), Router.NONE, store);
    try (Operator sorter =
        new WindowOperator(rows::next, Step.Window.sorting(order, step.slots()), context)) {
      GrowingRows room = new GrowingRows(types);
      for (PageList piece = pieces.next(); piece != null; piece = pieces.next()) {
        rows.start(piece.read(room));
        for (Batch batch = sorter.next(); batch != null; batch = sorter.next()) {
          sorted.add(batch);
        }
      }
    }
    return sorted.finish().getFirst();
  }

  private Iterator<StructVector> operands(Iterator<StructVector> portions) {
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        return portions.hasNext();
      }

      @Override
      public StructVector next() {
        context.checkCancelled().run();
        StructVector all = portions.next();
        return StructVector.over(
            step.operands().stream().map(slot -> all.child(step.slots().indexOf(slot))).toList(),
            all.size());
      }
    };
  }

  /** The next rows with their values, or null after the last. */
  @Nullable Batch next() {
    Batch batch = rows.next();
    if (batch == null) {
      return null;
    }
    RowSelection all = RowSelection.range(0, batch.size());
    return output.join(
        batch,
        all,
        MaterializedRows.of(requireNonNull(values).apply(batch.size())).as(step.outputs()),
        all);
  }

  @Override
  public void close() {
    store.close();
  }
}
