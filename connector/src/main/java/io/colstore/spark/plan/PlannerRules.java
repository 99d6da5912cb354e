package io.colstore.spark.plan;

import org.apache.spark.sql.SparkSessionExtensions;

/** The planner's part of the session extension. */
public final class PlannerRules {
  private PlannerRules() {}

  /** Adds the rules that push joins, aggregates and top-N into the store. */
  public static void inject(SparkSessionExtensions extensions) {
    extensions.injectPlannerStrategy(_ -> new PushdownStrategy());
  }
}
