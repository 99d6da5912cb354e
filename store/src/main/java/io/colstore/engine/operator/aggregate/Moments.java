package io.colstore.engine.operator.aggregate;

import io.colstore.engine.expression.Expression;
import io.colstore.engine.expression.ExpressionEvaluator;
import io.colstore.engine.logical.AggregateFunction;
import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.data.vector.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/**
 * Variances, covariances and correlation, by Welford's updates and Chan's merge. The operations and
 * their order are Spark's, so the same rows in the same order give the same digits.
 *
 * @param paired whether it takes two doubles rather than one
 * @param result over the buffers. For one value those are the count, the mean and the sum of
 *     squared deviations. For two: the count, both means, the sum of the deviations' products, and
 *     both sums of squared deviations.
 */
public record Moments(String name, boolean paired, Expression result) implements AggregateFunction {
  @Override
  public Type type() {
    return Type.Primitive.DOUBLE;
  }

  @Override
  public List<Type> buffers() {
    return Collections.nCopies(paired ? 6 : 3, type());
  }

  @Override
  public States states() {
    return new Sums(this);
  }

  private static final class Sums implements States {
    private final Moments function;
    private final int width;

    /** The buffers of each group, side by side. */
    private double[] all = {};

    Sums(Moments function) {
      this.function = function;
      width = function.buffers().size();
    }

    @Override
    public void grow(int capacity) {
      all = Arrays.copyOf(all, Math.multiplyExact(capacity, width));
    }

    @Override
    public void add(StructVector arguments, int[] groups) {
      LongVector x = (LongVector) arguments.child(0);
      LongVector y = (LongVector) arguments.child(arguments.width() - 1);
      for (int row = 0; row < arguments.size(); row++) {
        if (x.isNull(row) || y.isNull(row)) {
          continue;
        }
        double value = Scalars.toDouble(x.getLong(row));
        if (function.paired) {
          add(all, groups[row] * width, value, Scalars.toDouble(y.getLong(row)));
        } else {
          add(all, groups[row] * width, value);
        }
      }
    }

    private static void add(double[] all, int at, double x) {
      double deviation = x - all[at + 1];
      double step = deviation / ++all[at];
      all[at + 1] += step;
      all[at + 2] += deviation * (deviation - step);
    }

    private static void add(double[] all, int at, double x, double y) {
      double count = ++all[at];
      double dx = x - all[at + 1];
      double dy = y - all[at + 2];
      all[at + 1] += dx / count;
      all[at + 2] += dy / count;
      all[at + 3] += dx * (y - all[at + 2]);
      all[at + 4] += dx * (x - all[at + 1]);
      all[at + 5] += dy * (y - all[at + 2]);
    }

    @Override
    public void merge(StructVector buffers, int[] groups) {
      double[] other = new double[width];
      for (int row = 0; row < buffers.size(); row++) {
        for (int i = 0; i < width; i++) {
          other[i] = Scalars.toDouble(((LongVector) buffers.child(i)).getLong(row));
        }
        merge(groups[row] * width, other);
      }
    }

    private void merge(int at, double[] other) {
      double own = all[at];
      double count = own + other[0];
      double dx = other[1] - all[at + 1];
      double stepX = count == 0 ? 0 : dx / count;
      all[at] = count;
      all[at + 1] += stepX * other[0];
      if (function.paired) {
        double dy = other[2] - all[at + 2];
        double stepY = count == 0 ? 0 : dy / count;
        all[at + 2] += stepY * other[0];
        all[at + 3] = all[at + 3] + other[3] + dx * stepY * own * other[0];
        all[at + 4] = all[at + 4] + other[4] + dx * stepX * own * other[0];
        all[at + 5] = all[at + 5] + other[5] + dy * stepY * own * other[0];
      } else {
        all[at + 2] = all[at + 2] + other[2] + dx * stepX * own * other[0];
      }
    }

    @Override
    public List<Vector> buffers(int groups) {
      List<Vector> columns = new ArrayList<>();
      for (int i = 0; i < width; i++) {
        int buffer = i;
        long[] values = new long[groups];
        Arrays.setAll(values, group -> Scalars.fromDouble(all[group * width + buffer]));
        columns.add(new LongVector(values, groups));
      }
      return columns;
    }

    @Override
    public Vector results(int groups) {
      return ExpressionEvaluator.of(function.result).evaluate(buffers(groups)::get, groups);
    }

    @Override
    public long bytes() {
      return (long) all.length * Double.BYTES;
    }
  }
}
