package io.colstore.engine.operator.window;

import io.colstore.engine.batch.VectorBuffer;
import io.colstore.engine.expression.WideDecimals;
import io.colstore.engine.logical.WindowFunction;
import io.colstore.engine.logical.WindowFunction.Ranking.Kind;
import io.colstore.engine.operator.aggregate.FrameAggregation;
import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import java.util.List;

/** Computes a window function for each place of some {@link SortedPartitions}. */
public final class WindowFunctions {
  private WindowFunctions() {}

  /** {@code checkCancelled} throws to stop the work. */
  public static Vector compute(
      WindowFunction function, SortedPartitions rows, Runnable checkCancelled) {
    checkCancelled.run();
    return switch (function) {
      case WindowFunction.Ranking ranking -> rank(ranking, rows);
      case WindowFunction.Other other ->
          throw new IllegalArgumentException(other.name() + " has no kernel.");
      case WindowFunction.Pick pick -> pick(pick, rows);
      case WindowFunction.Framed framed -> aggregate(framed, rows, checkCancelled);
    };
  }

  private static Vector rank(WindowFunction.Ranking function, SortedPartitions rows) {
    long[] out = new long[rows.rows()];
    boolean ignoresTies = function.kind() == Kind.ROW_NUMBER || function.kind() == Kind.NTILE;
    for (int start = 0, end; start < out.length; start = end) {
      end = rows.partitions().nextSetBit(start + 1);
      int size = end - start;
      for (int first = start, after, run = 1; first < end; first = after, run++) {
        after = ignoresTies ? first + 1 : rows.peers().nextSetBit(first + 1);
        int before = first - start;
        long value =
            switch (function.kind()) {
              case ROW_NUMBER, DENSE_RANK -> run;
              case RANK -> before + 1;
              case NTILE -> bucket(before, size, function.buckets());
              case PERCENT_RANK -> Scalars.fromDouble(size == 1 ? 0 : (double) before / (size - 1));
              case CUME_DIST -> Scalars.fromDouble((double) (after - start) / size);
            };
        for (int place = first; place < after; place++) {
          out[place] = value;
        }
      }
    }
    return new LongVector(out, out.length);
  }

  /** The first buckets take one more row each, until the rest divide evenly. */
  private static int bucket(int before, int rows, int buckets) {
    int size = rows / buckets;
    int larger = rows % buckets;
    int inLarger = larger * (size + 1);
    return 1 + (before < inLarger ? before / (size + 1) : larger + (before - inLarger) / size);
  }

  private static Vector pick(WindowFunction.Pick pick, SortedPartitions rows) {
    Vector values = rows.column(pick.value());
    RowSelection order = rows.order();
    // The positions of the rows that count, and how many of those lie before each place.
    int[] counted = new int[rows.rows()];
    int[] before = new int[rows.rows() + 1];
    for (int place = 0; place < rows.rows(); place++) {
      counted[before[place]] = order.get(place);
      before[place + 1] =
          before[place] + (pick.ignoreNulls() && values.isNull(order.get(place)) ? 0 : 1);
    }
    int[] from = rows.bounds(pick.frame().from(), false);
    int[] to = rows.bounds(pick.frame().to(), true);
    int[] picked = new int[rows.rows()];
    for (int place = 0; place < picked.length; place++) {
      long first = before[from[place]];
      long end = before[to[place]];
      long index = pick.nth() > 0 ? first + pick.nth() - 1 : end + pick.nth();
      picked[place] =
          index >= first && index < end ? counted[(int) index] : picked.length + order.get(place);
    }
    Vector both = values.emptyLike();
    both.append(values, RowSelection.range(0, picked.length));
    both.append(rows.column(pick.otherwise()), RowSelection.range(0, picked.length));
    return new VectorBuffer().gather(both, RowSelection.at(picked));
  }

  /**
   * Each frame is a group, which neighbours with the same frame share. For a running frame each row
   * is a group instead, which then takes in the one before it.
   */
  private static Vector aggregate(
      WindowFunction.Framed function, SortedPartitions rows, Runnable checkCancelled) {
    int[] from = rows.bounds(function.frame().from(), false);
    int[] to = rows.bounds(function.frame().to(), true);
    List<Vector> arguments = function.measure().arguments().stream().map(rows::column).toList();
    var frames = new FrameAggregation(function.measure(), arguments, rows.order(), checkCancelled);
    int[] groups = new int[from.length];
    if (function.frame().isRunning()) {
      for (int place = 0; place < groups.length; place++) {
        frames.addGroup(place, place + 1);
        groups[place] = to[place] > from[place] ? to[place] - 1 : groups.length;
      }
      frames.addGroup(0, 0);
      frames.accumulate(rows.partitions());
    } else {
      for (int place = 0; place < groups.length; place++) {
        boolean same = place > 0 && from[place] == from[place - 1] && to[place] == to[place - 1];
        groups[place] = same ? groups[place - 1] : frames.addGroup(from[place], to[place]);
      }
    }
    Vector results = new VectorBuffer().gather(frames.finish(), RowSelection.at(groups));
    return new WideDecimals().stored(results, function.type());
  }
}
