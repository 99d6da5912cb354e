package io.colstore.spark.read.execution;

import io.colstore.spark.shim.SessionInternals;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.execution.QueryExecution;
import org.apache.spark.sql.execution.SQLExecution;
import org.apache.spark.sql.execution.SparkPlan;
import org.jspecify.annotations.Nullable;

/**
 * Spark keeps a DataFrame's physical plan and runs it again for each {@code collect()}. Where that
 * plan is one node of ours and a table has changed, the query is planned anew.
 */
final class OutdatedPlans {
  private OutdatedPlans() {}

  /** The id of the action that this thread runs, if any. */
  static @Nullable String action(SparkContext spark) {
    return spark.getLocalProperty(SQLExecution.EXECUTION_ID_KEY());
  }

  /**
   * The plan to run in place of a node, or null to run the node. A part of a larger plan is never
   * replaced, because its other parts would still read the old version.
   */
  @SuppressWarnings("ReferenceEquality") // An equal node may be a part of the plan.
  static @Nullable SparkPlan renewed(SparkPlan node, PushedPlan pushed) {
    String action = action(node.sparkContext());
    if (action == null || action.equals(pushed.plannedIn())) {
      return null;
    }
    QueryExecution query = SQLExecution.getQueryExecution(Long.parseLong(action));
    if (query == null
        || query.executedPlan() != node
        || !pushed.work().isOutdated().getAsBoolean()) {
      return null;
    }
    return SessionInternals.of(query.sparkSession())
        .execution(query.analyzed(), query.mode())
        .executedPlan();
  }
}
