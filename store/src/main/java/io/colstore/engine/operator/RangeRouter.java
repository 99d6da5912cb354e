package io.colstore.engine.operator;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.batch.MaterializedRows;
import io.colstore.engine.batch.RowOrder;
import io.colstore.engine.batch.VectorBuffer;
import io.colstore.engine.expression.Expression;
import io.colstore.engine.physical.Step;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Routes rows to the ranges of an order. Rows that tie go to the same one. If ties are kept apart,
 * each odd partition has the rows that tie with a cut, and each even one those between two cuts.
 */
final class RangeRouter implements Router {
  private static final int SAMPLES_PER_RANGE = 32;

  private final List<Step.Order> order;
  private final List<Integer> slots;
  private final int count;
  private final boolean keepsTiesApart;

  /** The keys of the first row of each range after the first. */
  private final Vector[] cuts;

  /** Cuts the ranges by a sample of all rows, whose columns are these slots. */
  RangeRouter(
      List<Step.Order> order,
      int count,
      boolean keepsTiesApart,
      PageList rows,
      List<Integer> columns,
      List<Expression> definitions) {
    this.order = order;
    this.count = count;
    this.keepsTiesApart = keepsTiesApart;
    slots = order.stream().map(Step.Order::slot).toList();
    MaterializedRows sample = rows.sample(count * SAMPLES_PER_RANGE);
    Vector[] keys =
        new Batch(definitions)
            .of(sample.as(columns), RowSelection.range(0, sample.rows()))
            .keys(slots);
    int[] sorted = RowOrder.sort(IntStream.range(0, sample.rows()).toArray(), order, i -> keys[i]);
    int[] chosen = new int[sorted.length == 0 ? 0 : count - 1];
    Arrays.setAll(chosen, i -> sorted[(int) ((i + 1L) * sorted.length / count)]);
    cuts = new Vector[keys.length];
    Arrays.setAll(cuts, i -> new VectorBuffer().gather(keys[i], RowSelection.at(chosen)));
  }

  @Override
  public int count() {
    return keepsTiesApart ? 2 * count - 1 : count;
  }

  @Override
  public void route(Batch batch, long[] partitions) {
    Vector[] keys = batch.keys(slots);
    for (int row = 0; row < batch.size(); row++) {
      int low = 0;
      for (int high = cuts[0].size(); low < high; ) {
        int middle = (low + high) >>> 1;
        if (compare(keys, row, middle) < 0) {
          high = middle;
        } else {
          low = middle + 1;
        }
      }
      partitions[row] =
          keepsTiesApart ? 2L * low - (low > 0 && compare(keys, row, low - 1) == 0 ? 1 : 0) : low;
    }
  }

  private int compare(Vector[] keys, int row, int cut) {
    int sign = 0;
    for (int i = 0; sign == 0 && i < keys.length; i++) {
      sign = RowOrder.compare(order.get(i), keys[i], row, cuts[i], cut);
    }
    return sign;
  }
}
