package io.colstore.spark.plan;

import io.colstore.spark.execution.StoreStrategy;
import io.colstore.spark.execution.Work;
import org.apache.spark.sql.catalyst.plans.logical.Aggregate;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.execution.SparkPlan;
import org.jspecify.annotations.Nullable;

/**
 * For a session without the extension: pushes an aggregate of one table whose groups are few.
 * Spark's V2 interface offers sums of expressions without saying how they overflow, so a scan
 * cannot take them.
 */
final class TableAggregates extends StoreStrategy {
  private final PushdownStrategy pushdown = new PushdownStrategy();

  @Override
  protected @Nullable Work work(LogicalPlan node, long limit, boolean isAnswer) {
    boolean ofOneTable =
        node instanceof Aggregate
            && node.collectLeaves().size() == 1
            && node.subqueriesAll().isEmpty();
    Work work = ofOneTable ? pushdown.work(node, limit, isAnswer) : null;
    return work != null && work.endsOnDriver() ? work : null;
  }

  @Override
  protected @Nullable SparkPlan otherwise(LogicalPlan node) {
    return null;
  }
}
