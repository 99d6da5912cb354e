package io.colstore.engine.operator.aggregate;

import static java.util.Objects.requireNonNull;

import io.colstore.engine.batch.VectorBuffer;
import io.colstore.engine.logical.Measure;
import io.colstore.engine.logical.MeasureOverflowException;
import io.colstore.engine.logical.MeasureStatistics;
import io.colstore.store.data.predicate.FieldStatistics;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * COUNT, SUM, MIN, MAX or AVG for each group. All measures share a count of each group's rows, and
 * each keeps only by how much its own count of values differs, which is not at all without NULLs or
 * a filter.
 */
final class BasicAccumulator implements Accumulator {
  private final Measure measure;
  private final @Nullable AggregateState state;
  private final VectorBuffer present = new VectorBuffer();
  private final VectorBuffer presentGroups = new VectorBuffer();
  private long[] surplus = {};

  /** An accumulator of a measure's arguments, or with {@code merging}, of its buffers. */
  BasicAccumulator(Measure measure, boolean merging) {
    this.measure = measure;
    boolean least = measure.kind() == Measure.Kind.MIN;
    state =
        switch (measure.kind()) {
          case COUNT, OTHER -> null;
          case MIN, MAX ->
              measure.type().layout() == Type.Layout.LONG
                  ? new LongMinMax(least)
                  : new BytesMinMax(measure.type(), least);
          case SUM, AVG ->
              measure.sumType() == Type.Primitive.DOUBLE
                  ? new DoubleSum(
                      merging ? measure.sumType() : requireNonNull(measure.argument()).type())
                  : new ExactSum(measure.sumType());
        };
  }

  @Override
  public void grow(int capacity) {
    surplus = Arrays.copyOf(surplus, capacity);
    if (state != null) {
      state.grow(capacity);
    }
  }

  @Override
  public long bytes() {
    return 3L * Long.BYTES * surplus.length + (state == null ? 0 : state.extraBytes());
  }

  @Override
  public void count(int[] groups, int count, int change) {
    for (int i = 0; i < count; i++) {
      surplus[groups[i]] += change;
    }
  }

  /** Adds to a group all that the one before it has. */
  void takeInPrevious(int group) {
    surplus[group] += surplus[group - 1];
    if (state != null) {
      state.takeInPrevious(group);
    }
  }

  @Override
  public void add(List<Vector> arguments, int[] groups, int count, boolean single) {
    if (!arguments.isEmpty()) {
      add(arguments.getFirst(), groups, count, single);
    }
  }

  private void add(Vector values, int[] groups, int count, boolean single) {
    if (!values.hasNulls()) {
      if (state != null) {
        state.add(values, groups, count, single);
      }
      return;
    }
    int[] rows = present.ints(count);
    int[] keptGroups = presentGroups.ints(count);
    int kept = 0;
    for (int i = 0; i < count; i++) {
      int missing = values.isNull(i) ? 1 : 0;
      surplus[groups[i]] -= missing;
      rows[kept] = i;
      keptGroups[kept] = groups[i];
      kept += 1 - missing;
    }
    if (state != null) {
      state.add(present.gather(values, RowSelection.at(rows, kept)), keptGroups, kept, single);
    }
  }

  @Override
  public void merge(List<Vector> buffers, int[] groups, int count, boolean single) {
    Vector first = buffers.getFirst();
    add(first, groups, count, single);
    if (state != null && buffers.size() == 1) {
      return;
    }
    long[] last = ((LongVector) buffers.getLast()).values();
    boolean flagsEmpty = measure.kind() == Measure.Kind.SUM;
    for (int i = 0; i < count; i++) {
      if (buffers.getLast().isNull(i)) {
        // The padding of an outer join.
        continue;
      }
      surplus[groups[i]] += (flagsEmpty ? 1 - last[i] : last[i]) - (first.isNull(i) ? 0 : 1);
      if (first.isNull(i) && state instanceof ExactSum sum) {
        sum.lose(groups[i]);
      }
    }
  }

  /**
   * Adds to group 0 rows that are not counted, from statistics that {@link
   * MeasureStatistics#tells}.
   */
  void add(FieldStatistics rows) {
    surplus[0] += rows.rows() - rows.nulls();
    Value.Scalar value = MeasureStatistics.value(measure, rows);
    if (state instanceof DoubleSum sum && value instanceof Value.OfLong(long total)) {
      sum.addWhole(total);
    } else if (state != null && value != null) {
      Vector one = value instanceof Value.OfLong ? new LongVector() : new BytesVector();
      one.append(value);
      state.add(one, new int[1], 1, true);
    }
  }

  @Override
  public List<Vector> finish(long[] rows, int groups, boolean partial) {
    long[] counts = surplus;
    for (int group = 0; group < groups; group++) {
      counts[group] += rows[group];
    }
    if (state == null) {
      return List.of(new LongVector(counts, groups));
    }
    boolean isAverage = measure.kind() == Measure.Kind.AVG;
    boolean isDecimal = state instanceof ExactSum && measure.type() instanceof Type.Decimal;
    if (partial && (isAverage || isDecimal)) {
      if (!isAverage) {
        Arrays.setAll(counts, group -> counts[group] == 0 ? 1 : 0);
      }
      return List.of(state.values(groups), new LongVector(counts, groups));
    }
    Vector values =
        switch (state) {
          case DoubleSum sum when isAverage -> sum.averages(counts, groups);
          case ExactSum sum when isAverage ->
              sum.averages(counts, groups, (Type.Decimal) measure.type());
          default -> state.values(groups);
        };
    if (measure.ansi()
        && state instanceof ExactSum sum
        && (isDecimal ? values.hasNulls() : sum.hasCarries(groups))) {
      throw overflow(sum, values, counts);
    }
    for (int group = 0; group < groups; group++) {
      if (counts[group] == 0) {
        values.setNull(group);
      }
    }
    return List.of(values);
  }

  private MeasureOverflowException overflow(ExactSum sum, Vector values, long[] counts) {
    if (measure.kind() == Measure.Kind.AVG && measure.type() instanceof Type.Decimal result) {
      int group =
          IntStream.range(0, values.size()).filter(values::isNull).findFirst().orElseThrow();
      return new MeasureOverflowException(measure, sum.average(group, counts[group], result));
    }
    return new MeasureOverflowException(measure, null);
  }
}
