package io.colstore.engine.runtime;

/** What planning gives: a query, or the reason why the relation is better left to the caller. */
public sealed interface PlanningResult permits Query, PlanningResult.Declined {
  /** The reason is a sentence for EXPLAIN. */
  record Declined(String reason) implements PlanningResult {}
}
