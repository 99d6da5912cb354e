package io.colstore.engine.operator.aggregate;

import io.colstore.engine.logical.AggregateFunction;
import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.ArrayVector;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.Vector;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;

/**
 * A percentile that is interpolated between the two nearest values.
 *
 * @param input a numeric type of the long layout
 */
public record ExactPercentile(Type input, double fraction) implements AggregateFunction {
  @Override
  public String name() {
    return "percentile";
  }

  @Override
  public Type type() {
    return Type.Primitive.DOUBLE;
  }

  @Override
  public List<Type> buffers() {
    return List.of();
  }

  @Override
  public States states() {
    return new CollectedValues(input, this::percentiles);
  }

  private Vector percentiles(ArrayVector arrays) {
    long[] values = ((LongVector) arrays.elements()).values();
    LongVector results = new LongVector();
    for (int group = 0; group < arrays.size(); group++) {
      if (arrays.length(group) == 0) {
        results.appendNull();
      } else {
        results.append(
            Scalars.fromDouble(of(values, arrays.start(group), arrays.start(group + 1))));
      }
    }
    return results;
  }

  private double of(long[] values, int from, int to) {
    double position = (to - from - 1) * fraction;
    int below = (int) position;
    select(values, from, to, from + below);
    long lower = values[from + below];
    if (position == below) {
      return toDouble(lower);
    }
    long higher = Arrays.stream(values, from + below + 1, to).min().orElseThrow();
    return lower == higher
        ? toDouble(lower)
        : (below + 1 - position) * toDouble(lower) + (position - below) * toDouble(higher);
  }

  /** Hoare's selection: no value before the wanted place is greater, and none after it less. */
  private static void select(long[] values, int start, int end, int wanted) {
    int from = start;
    int to = end;
    // After so many rounds the pivots have been bad, and sorting bounds the time.
    for (int rounds = 64; rounds > 0 && to - from > 16; rounds--) {
      long pivot = values[(from + to) >>> 1];
      int less = moveToFront(values, from, to, pivot, false);
      if (wanted < less) {
        to = less;
      } else {
        from = moveToFront(values, less, to, pivot, true);
        if (wanted < from) {
          return;
        }
      }
    }
    Arrays.sort(values, from, to);
  }

  /** Moves the values below the pivot, or those equal to it, and returns where the others start. */
  private static int moveToFront(long[] values, int from, int to, long pivot, boolean equal) {
    int front = from;
    for (int i = from; i < to; i++) {
      long value = values[i];
      values[i] = values[front];
      values[front] = value;
      front += (equal ? value == pivot : value < pivot) ? 1 : 0;
    }
    return front;
  }

  private double toDouble(long stored) {
    return switch (input) {
      case Type.Decimal decimal -> BigDecimal.valueOf(stored, decimal.scale()).doubleValue();
      case Type.Primitive.DOUBLE -> Scalars.toDouble(stored);
      case Type.Primitive.FLOAT -> Scalars.toFloat(stored);
      default -> (double) stored;
    };
  }
}
