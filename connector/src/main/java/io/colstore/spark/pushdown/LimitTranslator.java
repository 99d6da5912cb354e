package io.colstore.spark.pushdown;

import io.colstore.engine.logical.Relation;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Puts limits on relations. */
final class LimitTranslator {
  private LimitTranslator() {}

  /**
   * The first rows of a relation, or null if a limit would lose their order. It goes below
   * projections, which Spark evaluates only for the rows that it keeps.
   */
  static @Nullable Relation first(Relation relation, long count) {
    if (count == Relation.Sort.NO_LIMIT) {
      return relation;
    }
    return switch (relation) {
      case Relation.Project project -> {
        Relation input = first(project.input(), count);
        yield input == null ? null : new Relation.Project(input, project.columns());
      }
      case Relation.Sort sort ->
          new Relation.Sort(sort.input(), sort.order(), Math.min(sort.limit(), count));
      default -> isOrdered(relation) ? null : new Relation.Sort(relation, List.of(), count);
    };
  }

  /** Whether Spark's plan would give the rows in an order, which the store must then keep. */
  static boolean isOrdered(Relation relation) {
    return switch (relation) {
      case Relation.Project project -> isOrdered(project.input());
      case Relation.Filter filter -> isOrdered(filter.input());
      case Relation.Sort sort -> !sort.order().isEmpty();
      default -> false;
    };
  }
}
