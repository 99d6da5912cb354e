package io.colstore.spark.read.execution;

import io.colstore.engine.logical.Relation;
import io.colstore.spark.convert.ScalaSeqs;
import java.util.List;
import org.apache.spark.sql.catalyst.plans.logical.GlobalLimit;
import org.apache.spark.sql.catalyst.plans.logical.LocalLimit;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Offset;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.plans.logical.ReturnAnswer;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.SparkStrategy;
import org.jspecify.annotations.Nullable;
import scala.collection.immutable.Seq;

/**
 * Plans a subtree as one {@link ColstoreExec}: the store's work at the bottom and, if that ends in
 * few rows on the driver, the projections, filters, sorts and limits above it.
 */
public abstract class StoreStrategy extends SparkStrategy {
  protected static final long NO_LIMIT = Relation.Sort.NO_LIMIT;

  /** With more rows, the steps are left to tasks, which share them out and compile them. */
  private static final long MAX_STEP_ROWS = 50_000;

  /**
   * The work for exactly this subtree, or null.
   *
   * @param limit the rows after the first so many are not needed
   * @param isAnswer whether the rows go to the query's caller, with nothing but steps between
   */
  protected abstract @Nullable StoreWork work(LogicalPlan node, long limit, boolean isAnswer);

  /** A plan for a node that is not pushed whole, or null to leave it to Spark. */
  protected abstract @Nullable SparkPlan otherwise(LogicalPlan node);

  @Override
  public final Seq<SparkPlan> apply(LogicalPlan plan) {
    LogicalPlan node = plan instanceof ReturnAnswer answer ? answer.child() : plan;
    PushedPlan pushed = push(node, NO_LIMIT, plan instanceof ReturnAnswer);
    SparkPlan planned = pushed != null ? pushed.toExec() : otherwise(plan);
    return ScalaSeqs.seq(planned == null ? List.of() : List.of(planned));
  }

  private @Nullable PushedPlan push(LogicalPlan node, long limit, boolean isAnswer) {
    StoreWork work = work(node, limit, isAnswer);
    if (work != null) {
      return PushedPlan.whole(node, work);
    }
    if (!DriverSteps.canRun(node)) {
      return null;
    }
    PushedPlan below = push(node.children().head(), limitBelow(node, limit), isAnswer);
    return below != null
            && below.work().endsOnDriver()
            && (below.work().estimatedRows() <= MAX_STEP_ROWS || DriverSteps.onlyCounts(node))
        ? below.then(node)
        : null;
  }

  private static long limitBelow(LogicalPlan node, long limit) {
    return switch (node) {
      case Project _ -> limit;
      case GlobalLimit _, LocalLimit _ -> Math.min(limit, DriverSteps.count(node));
      case Offset _ when limit != NO_LIMIT -> limit + DriverSteps.count(node);
      default -> NO_LIMIT;
    };
  }
}
