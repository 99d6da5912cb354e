package io.colstore.spark.pushdown;

import io.colstore.spark.read.execution.StoreStrategy;
import io.colstore.spark.read.execution.StoreWork;
import org.apache.spark.sql.catalyst.plans.logical.Aggregate;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Sort;
import org.apache.spark.sql.execution.SparkPlan;
import org.jspecify.annotations.Nullable;

/**
 * For a session without the extension: pushes an aggregate or a top-N of one table. Spark's V2
 * interface is no way to do so: it offers {@code count(DISTINCT 1)} as {@code count(*)} and {@code
 * try_sum} as {@code sum}, and cannot take back what turns out too large.
 */
final class OneTableStrategy extends StoreStrategy {
  private final PushdownStrategy pushdown = new PushdownStrategy();

  @Override
  protected @Nullable StoreWork work(LogicalPlan node, long limit, boolean isAnswer) {
    boolean wanted = node instanceof Aggregate || (node instanceof Sort && limit != NO_LIMIT);
    return wanted && readsOneTable(node) ? pushdown.work(node, limit, isAnswer) : null;
  }

  @Override
  protected @Nullable SparkPlan otherwise(LogicalPlan node) {
    return node instanceof Aggregate && readsOneTable(node) ? pushdown.otherwise(node) : null;
  }

  private static boolean readsOneTable(LogicalPlan node) {
    return node.collectLeaves().size() == 1 && node.children().head().subqueriesAll().isEmpty();
  }
}
