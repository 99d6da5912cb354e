package io.colstore.store.planner;

import io.colstore.store.relation.Relation;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The aggregates that occur several times in a relation, and are worth computing once. */
final class Repeats {
  private final Map<Relation, Integer> uses = new HashMap<>();

  Repeats(Relation root) {
    count(root);
  }

  boolean contains(Relation relation) {
    return endsInAggregate(relation) && uses.getOrDefault(relation, 0) > 1;
  }

  /** Counts the uses of each aggregate, with the filters and projections right above it. */
  private void count(Relation relation) {
    if (endsInAggregate(relation) && uses.merge(relation, 1, Integer::sum) > 1) {
      return;
    }
    switch (relation) {
      case Relation.Scan _ -> {}
      case Relation.Filter filter -> count(filter.input());
      case Relation.Project project -> count(project.input());
      case Relation.Expand expand -> count(expand.input());
      case Relation.Aggregate aggregate -> count(aggregate.input());
      case Relation.PartialAggregate aggregate -> count(aggregate.input());
      case Relation.Sort sort -> count(sort.input());
      case Relation.Join join -> List.of(join.left(), join.right()).forEach(this::count);
    }
  }

  private static boolean endsInAggregate(Relation relation) {
    return switch (relation) {
      case Relation.Filter filter -> endsInAggregate(filter.input());
      case Relation.Project project -> endsInAggregate(project.input());
      default -> relation instanceof Relation.Aggregate;
    };
  }
}
