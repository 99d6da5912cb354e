package io.colstore.spark.command.extension;

import io.colstore.spark.catalog.table.SparkTable;
import io.colstore.spark.convert.ScalaSeqs;
import io.colstore.spark.shim.ScalaCalls;
import io.colstore.spark.shim.V2Expressions;
import java.util.Map;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.KnownNullable;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.plans.logical.Sort;
import org.apache.spark.sql.catalyst.plans.logical.WriteDelta;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import scala.PartialFunction;

/**
 * Spark offers a V2 source the keys of a top-N and the condition of a DELETE, and fails as it
 * translates an AND or an OR with an operand such as NULL or a cast. This hides those expressions
 * from it, in a wrapper that changes no value.
 */
final class UntranslatableLogicRule extends Rule<LogicalPlan> {
  @Override
  public LogicalPlan apply(LogicalPlan plan) {
    return plan.exists(UntranslatableLogicRule::isAtRisk)
        ? plan.transformUp(PartialFunction.fromFunction(UntranslatableLogicRule::hide))
        : plan;
  }

  private static boolean isAtRisk(LogicalPlan node) {
    return switch (node) {
      case Sort sort -> sort.order().exists(key -> isAtRisk(key.child(), sort.child()));
      case WriteDelta change ->
          isOurs((LogicalPlan) change.originalTable()) && V2Expressions.fails(change.condition());
      default -> false;
    };
  }

  /** Spark puts the expressions of the projections below a key in the place of their names. */
  private static boolean isAtRisk(Expression key, LogicalPlan input) {
    boolean hasLogic = V2Expressions.hasLogic(key);
    LogicalPlan node = input;
    for (; node instanceof Project; node = node.children().head()) {
      hasLogic |= node.expressions().exists(V2Expressions::hasLogic);
    }
    return hasLogic
        && isOurs(node)
        && !(key instanceof KnownNullable)
        && !ScalaSeqs.list(node.output()).contains(key);
  }

  private static boolean isOurs(LogicalPlan node) {
    return node instanceof DataSourceV2Relation relation && relation.table() instanceof SparkTable;
  }

  private static LogicalPlan hide(LogicalPlan node) {
    if (!isAtRisk(node)) {
      return node;
    }
    if (node instanceof WriteDelta change) {
      return ScalaCalls.copy(node, Map.of("condition", new KnownNullable(change.condition())));
    }
    return node.mapExpressions(
        order ->
            order.mapChildren(
                key -> isAtRisk(key, node.children().head()) ? new KnownNullable(key) : key));
  }
}
