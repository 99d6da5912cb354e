package io.colstore.spark.scan;

import io.colstore.store.predicate.Condition;
import io.colstore.store.predicate.Match;
import io.colstore.store.predicate.Predicate;
import io.colstore.store.predicate.Ranges;
import io.colstore.store.predicate.Statistics;
import io.colstore.store.type.Field;
import io.colstore.store.type.Scalars;
import io.colstore.store.type.Type;
import io.colstore.store.type.Value;
import org.jspecify.annotations.Nullable;

/** Guesses the share of rows that match a predicate, as if values were even and independent. */
final class Selectivity {
  /** For a test that statistics say nothing about. */
  private static final double UNKNOWN = 0.5;

  private final TableRead read;

  private Selectivity(TableRead read) {
    this.read = read;
  }

  /** The share among the rows of the segments that are not skipped. */
  static double of(TableRead read) {
    return new Selectivity(read).of(read.predicate());
  }

  private double of(Predicate predicate) {
    return switch (predicate) {
      case Predicate.And and ->
          and.parts().stream().mapToDouble(this::of).reduce(1, (a, b) -> a * b);
      case Predicate.Or or -> Math.min(1, or.parts().stream().mapToDouble(this::of).sum());
      case Predicate.Null(int field, boolean isNull) ->
          given(field, (_, known) -> isNull ? 1 - present(known) : present(known));
      case Predicate.Test(int field, Condition condition) ->
          given(field, (type, known) -> present(known) * of(condition, type, known));
    };
  }

  private double given(int id, java.util.function.ToDoubleBiFunction<Type, Statistics> share) {
    Field field = read.snapshot().definition().schema().field(id);
    Statistics known = read.plan().segmentStatistics(field);
    return known == null ? UNKNOWN : share.applyAsDouble(field.type(), known);
  }

  private static double present(Statistics known) {
    return 1 - (double) known.nulls() / Math.max(1, known.rows());
  }

  private static double of(Condition condition, Type type, Statistics known) {
    if (known.min() != null && condition.within(known.min(), known.max()) == Match.ALL) {
      return 1;
    }
    if (!(condition instanceof Ranges ranges)) {
      return UNKNOWN;
    }
    double share = 0;
    for (int i = 0; i < ranges.size(); i += 2) {
      Value.Scalar from = ranges.bound(i);
      Value.Scalar until = i + 1 < ranges.size() ? ranges.bound(i + 1) : null;
      share +=
          until != null && until.equals(from.next()) && known.distinct() > 0
              ? 1.0 / known.distinct()
              : between(from, until, type, known);
    }
    return Math.min(1, share);
  }

  private static double between(
      Value.Scalar from, Value.@Nullable Scalar until, Type type, Statistics known) {
    if (!Scalars.isFloating(type)
        && from instanceof Value.OfLong(long low)
        && known.min() instanceof Value.OfLong(long min)
        && known.max() instanceof Value.OfLong(long max)) {
      double end = Math.min(max + 1.0, until instanceof Value.OfLong(long high) ? high : max + 1.0);
      return Math.max(0, end - Math.max(low, min)) / Math.max(1, max + 1.0 - min);
    }
    return UNKNOWN;
  }
}
