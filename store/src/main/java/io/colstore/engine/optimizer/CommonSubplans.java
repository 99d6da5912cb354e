package io.colstore.engine.optimizer;

import io.colstore.engine.logical.Relation;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The aggregates, windows and limits that occur several times in a relation, which are computed
 * once. That saves work, and every use sees the same rows: a limit may choose among rows, and a
 * floating-point sum depends on their order. So are the sides of a full outer join, which is bound
 * as two joins, unless they only read a table.
 */
final class CommonSubplans {
  private final Map<Relation, Integer> uses = new HashMap<>();
  private final Set<Relation> fullJoinSides = Collections.newSetFromMap(new IdentityHashMap<>());

  CommonSubplans(Relation root) {
    count(root);
  }

  boolean contains(Relation relation) {
    return fullJoinSides.contains(relation)
        || (isWorthSharing(relation) && uses.getOrDefault(relation, 0) > 1);
  }

  /**
   * Counts the uses of each of those, with the filters, projections and filtering joins right above
   * it.
   */
  private void count(Relation relation) {
    if (isWorthSharing(relation) && uses.merge(relation, 1, Integer::sum) > 1) {
      return;
    }
    switch (relation) {
      case Relation.Scan _, Relation.Input _ -> {}
      case Relation.Filter filter -> count(filter.input());
      case Relation.Project project -> count(project.input());
      case Relation.Expand expand -> count(expand.input());
      case Relation.Unnest unnest -> count(unnest.input());
      case Relation.Window window -> count(window.input());
      case Relation.Union union -> union.inputs().forEach(this::count);
      case Relation.Aggregate aggregate ->
          count(
              DistinctAggregateRewriter.needsRewrite(aggregate)
                  ? DistinctAggregateRewriter.rewrite(aggregate)
                  : aggregate.input());
      case Relation.PartialAggregate aggregate -> count(aggregate.input());
      case Relation.Sort sort -> count(sort.input());
      case Relation.Join join -> {
        for (Relation side : List.of(join.left(), join.right())) {
          count(side);
          if (join.kind() == Relation.Join.Kind.FULL_OUTER
              && !(core(side) instanceof Relation.Scan)) {
            fullJoinSides.add(side);
          }
        }
      }
    }
  }

  private static boolean isWorthSharing(Relation relation) {
    return switch (core(relation)) {
      case Relation.Sort sort -> sort.limit() != Relation.Sort.NO_LIMIT;
      case Relation.Aggregate _, Relation.Window _ -> true;
      case Relation.Join join ->
          (join.kind() == Relation.Join.Kind.SEMI || join.kind() == Relation.Join.Kind.ANTI)
              && isWorthSharing(join.left());
      default -> false;
    };
  }

  /** What lies below any filters and projections. */
  private static Relation core(Relation relation) {
    return switch (relation) {
      case Relation.Filter filter -> core(filter.input());
      case Relation.Project project -> core(project.input());
      default -> relation;
    };
  }
}
