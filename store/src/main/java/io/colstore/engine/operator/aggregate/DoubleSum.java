package io.colstore.engine.operator.aggregate;

import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.Vector;
import java.util.Arrays;

/** Adds integers or floating-point numbers as doubles. */
final class DoubleSum implements AggregateState {
  private final Type input;
  private double[] sums = {};

  DoubleSum(Type input) {
    this.input = input;
  }

  @Override
  public void grow(int capacity) {
    sums = Arrays.copyOf(sums, capacity);
  }

  @Override
  public void takeInPrevious(int group) {
    sums[group] += sums[group - 1];
  }

  @Override
  public void add(Vector values, int[] groups, int count, boolean single) {
    long[] longs = ((LongVector) values).values();
    boolean isDouble = input == Type.Primitive.DOUBLE;
    boolean isFloat = input == Type.Primitive.FLOAT;
    for (int i = 0; i < count; i++) {
      sums[groups[i]] +=
          isDouble
              ? Scalars.toDouble(longs[i])
              : isFloat ? (double) Scalars.toFloat(longs[i]) : (double) longs[i];
    }
  }

  /** Adds a sum of integers to group 0, also where the input is the doubles of partial results. */
  void addWhole(long total) {
    sums[0] += (double) total;
  }

  @Override
  public Vector values(int groups) {
    long[] stored = new long[groups];
    Arrays.setAll(stored, group -> Scalars.fromDouble(sums[group]));
    return new LongVector(stored, groups);
  }

  Vector averages(long[] counts, int groups) {
    for (int group = 0; group < groups; group++) {
      sums[group] /= (double) counts[group];
    }
    return values(groups);
  }
}
