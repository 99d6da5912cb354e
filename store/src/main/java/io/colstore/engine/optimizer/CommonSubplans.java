package io.colstore.engine.optimizer;

import io.colstore.engine.logical.Relation;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The aggregates and limits that occur several times in a relation, which are computed once. That
 * saves work, and every use sees the same rows: a limit may choose among rows, and a floating-point
 * sum depends on their order.
 */
final class CommonSubplans {
  private final Map<Relation, Integer> uses = new HashMap<>();

  CommonSubplans(Relation root) {
    count(root);
  }

  boolean contains(Relation relation) {
    return isWorthSharing(relation) && uses.getOrDefault(relation, 0) > 1;
  }

  /**
   * Counts the uses of each aggregate and limit, with the filters and projections right above it.
   */
  private void count(Relation relation) {
    if (isWorthSharing(relation) && uses.merge(relation, 1, Integer::sum) > 1) {
      return;
    }
    switch (relation) {
      case Relation.Scan _ -> {}
      case Relation.Filter filter -> count(filter.input());
      case Relation.Project project -> count(project.input());
      case Relation.Expand expand -> count(expand.input());
      case Relation.Aggregate aggregate ->
          count(
              DistinctAggregateRewriter.needsRewrite(aggregate)
                  ? DistinctAggregateRewriter.rewrite(aggregate)
                  : aggregate.input());
      case Relation.PartialAggregate aggregate -> count(aggregate.input());
      case Relation.Sort sort -> count(sort.input());
      case Relation.Join join -> List.of(join.left(), join.right()).forEach(this::count);
    }
  }

  private static boolean isWorthSharing(Relation relation) {
    return switch (relation) {
      case Relation.Filter filter -> isWorthSharing(filter.input());
      case Relation.Project project -> isWorthSharing(project.input());
      case Relation.Sort sort -> sort.limit() != Relation.Sort.NO_LIMIT;
      default -> relation instanceof Relation.Aggregate;
    };
  }
}
