package io.colstore.spark.command.extension;

import io.colstore.spark.catalog.SessionTable;
import io.colstore.spark.catalog.SessionTables;
import io.colstore.spark.shim.ScalaCalls;
import java.util.Map;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import scala.Option;
import scala.PartialFunction;

/**
 * Lets tables of Spark's default catalog be joined by their {@code bucket} and {@code days} with no
 * shuffle. Spark looks those functions up in the catalog of a scan.
 */
final class PartitionedScanRule extends Rule<LogicalPlan> {
  @Override
  public LogicalPlan apply(LogicalPlan plan) {
    return plan.exists(PartitionedScanRule::needsFunctions)
        ? plan.transformUp(PartialFunction.fromFunction(PartitionedScanRule::withFunctions))
        : plan;
  }

  private static boolean needsFunctions(LogicalPlan node) {
    return node instanceof DataSourceV2Relation relation
        && relation.table() instanceof SessionTable table
        && !relation.catalog().exists(SessionTables.class::isInstance)
        && table.hasPartitionFunctions();
  }

  private static LogicalPlan withFunctions(LogicalPlan node) {
    return needsFunctions(node)
        ? ScalaCalls.copy(
            node, Map.of("catalog", Option.apply(new SessionTables(SparkSession.active()))))
        : node;
  }
}
