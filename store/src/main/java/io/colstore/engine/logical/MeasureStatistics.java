package io.colstore.engine.logical;

import io.colstore.engine.expression.Expression;
import io.colstore.store.data.predicate.FieldStatistics;
import io.colstore.store.data.type.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** What the statistics of a measure's argument say of the measure. */
public final class MeasureStatistics {
  private MeasureStatistics() {}

  /** Whether statistics can stand for the rows of an aggregate at all. */
  public static boolean suits(List<Integer> keys, List<Measure> measures) {
    return keys.isEmpty()
        && measures.stream()
            .allMatch(measure -> measure.filter() == null && measure.function() == null);
  }

  /**
   * For each measure the statistics of some rows, or none unless they tell every measure.
   *
   * @param statistics those of a slot, or null
   */
  public static List<FieldStatistics> of(
      List<Measure> measures, long rows, IntFunction<@Nullable FieldStatistics> statistics) {
    List<FieldStatistics> all = new ArrayList<>();
    for (Measure measure : measures) {
      FieldStatistics known =
          switch (measure.argument()) {
            case null -> FieldStatistics.constant(rows, new Value.OfLong(1));
            case Expression.Column column -> statistics.apply(column.index());
            default -> null;
          };
      if (known == null || !tells(measure, known)) {
        return List.of();
      }
      all.add(known);
    }
    return all;
  }

  /** Whether these statistics are all that the measure needs to know of their rows. */
  public static boolean tells(Measure measure, FieldStatistics rows) {
    return measure.kind() == Measure.Kind.COUNT
        || rows.nulls() == rows.rows()
        || value(measure, rows) != null;
  }

  /** The one value that has the same effect on the measure's fold as the rows, if it is known. */
  public static Value.@Nullable Scalar value(Measure measure, FieldStatistics rows) {
    return switch (measure.kind()) {
      case COUNT, OTHER -> null;
      case MIN -> rows.exact() ? rows.min() : null;
      case MAX -> rows.exact() ? rows.max() : null;
      case SUM, AVG -> rows.sum() == null ? null : new Value.OfLong(rows.sum());
    };
  }
}
