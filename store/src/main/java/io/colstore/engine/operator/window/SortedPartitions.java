package io.colstore.engine.operator.window;

import io.colstore.engine.batch.RowOrder;
import io.colstore.engine.expression.Expression;
import io.colstore.engine.logical.WindowFunction;
import io.colstore.engine.operator.hash.KeyComparison;
import io.colstore.engine.operator.hash.KeyHashTable;
import io.colstore.engine.physical.Step;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.format.column.RowSorter;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Rows in the order of a window. Everything here knows a row by its place in that order.
 *
 * <pre>
 * place        0  1  2  3  4
 * key          a  a  a  b  b
 * order        1  1  2  1  3
 * partitions   0        3     5
 * peers        0     2  3  4  5
 * </pre>
 */
public final class SortedPartitions {
  private final int rows;
  private final List<Step.Order> by;
  private final IntFunction<Vector> columns;
  private final IntFunction<Vector> keys;
  private final int[] order;

  /** The places at which a partition starts, and the one after the last row. */
  private final BitSet partitions = new BitSet();

  private @Nullable BitSet peers;

  /**
   * Sorts rows.
   *
   * @param columns by slot
   * @param keys the same in a form in which equal values have equal bits
   */
  public SortedPartitions(
      int rows,
      List<Integer> partitionBy,
      List<Step.Order> by,
      IntFunction<Vector> columns,
      IntFunction<Vector> keys) {
    this.rows = rows;
    this.by = by;
    this.columns = columns;
    this.keys = keys;
    int[] places =
        RowOrder.sort(IntStream.range(0, rows).toArray(), by, i -> keys.apply(by.get(i).slot()));
    partitions.set(0);
    partitions.set(rows);
    if (partitionBy.isEmpty()) {
      order = places;
    } else {
      Vector numbers = number(partitionBy.stream().map(keys::apply).toArray(Vector[]::new));
      order = RowSorter.sortBy(numbers, places, /* descending= */ false, /* nullsFirst= */ true);
      markChanges(numbers, partitions);
    }
  }

  /** The partitions need no order among themselves, so each gets a small number to sort by. */
  private Vector number(Vector[] values) {
    int[] numbers = new int[rows];
    new KeyHashTable(values).addAll(values, rows, numbers);
    return new LongVector(Arrays.stream(numbers).asLongStream().toArray(), rows);
  }

  private void markChanges(Vector key, BitSet starts) {
    for (int place = 1; place < rows; place++) {
      if (!KeyComparison.equal(key, order[place - 1], key, order[place])) {
        starts.set(place);
      }
    }
  }

  int rows() {
    return rows;
  }

  /** The position of the row at each place. */
  public RowSelection order() {
    return RowSelection.at(order);
  }

  /** The values of a plain slot, by position. */
  Vector column(Expression slot) {
    return columns.apply(((Expression.Column) slot).index());
  }

  BitSet partitions() {
    return partitions;
  }

  /** Like {@link #partitions}, for the runs of rows that tie. */
  BitSet peers() {
    if (peers == null) {
      BitSet starts = (BitSet) partitions.clone();
      by.forEach(key -> markChanges(keys.apply(key.slot()), starts));
      peers = starts;
    }
    return peers;
  }

  /** For each row, the place of the first row of its frame, or the one after the last. */
  int[] bounds(WindowFunction.Bound bound, boolean isEnd) {
    int[] bounds = new int[rows];
    BitSet runs = bound instanceof WindowFunction.Bound.Peers ? peers() : partitions;
    for (int start = 0, end; start < rows; start = end) {
      end = runs.nextSetBit(start + 1);
      switch (bound) {
        case WindowFunction.Bound.Unbounded _, WindowFunction.Bound.Peers _ ->
            Arrays.fill(bounds, start, end, isEnd ? end : start);
        case WindowFunction.Bound.Rows(int offset) -> {
          for (int place = start; place < end; place++) {
            bounds[place] = Math.clamp((long) place + offset + (isEnd ? 1 : 0), start, end);
          }
        }
        case WindowFunction.Bound.Key(Expression limit) ->
            advance((LongVector) column(limit), isEnd, start, end, bounds);
      }
    }
    return bounds;
  }

  /** A bound never moves back within a partition. */
  private void advance(LongVector limits, boolean isEnd, int start, int end, int[] bounds) {
    Step.Order key = by.getFirst();
    Vector values = keys.apply(key.slot());
    int bound = start;
    for (int place = start; place < end; place++) {
      while (bound < end
          && RowOrder.compare(key, values, order[bound], limits, order[place]) < (isEnd ? 1 : 0)) {
        bound++;
      }
      bounds[place] = bound;
    }
  }
}
