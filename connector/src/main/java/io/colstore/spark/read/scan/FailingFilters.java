package io.colstore.spark.read.scan;

import io.colstore.spark.shim.V2Expressions;
import java.util.List;
import java.util.function.Predicate;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.DynamicPruningSubquery;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.KnownNullable;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.Not;
import org.apache.spark.sql.catalyst.expressions.Or;
import org.apache.spark.sql.catalyst.plans.logical.Aggregate;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.trees.TreePattern;
import org.apache.spark.sql.execution.datasources.HadoopFsRelation;
import org.apache.spark.sql.execution.datasources.LogicalRelation;
import org.jspecify.annotations.Nullable;

/** Takes away the runtime filters that Spark would fail to run. None changes a result. */
final class FailingFilters {
  private FailingFilters() {}

  /**
   * A scan with its projections and filters, mended; or null if the node is something else, or
   * needs no mending.
   */
  static @Nullable LogicalPlan mend(LogicalPlan node) {
    if (!node.containsPattern(TreePattern.PLAN_EXPRESSION())) {
      return null;
    }
    LogicalPlan mended = node;
    if (ColstoreScan.of(source(node)) != null) {
      mended = hideLogic(strip(node, FailingFilters::runsSubquery));
    } else if (source(node) instanceof LogicalRelation table
        && table.relation() instanceof HadoopFsRelation files) {
      // A filter that was made for any column of ours also reaches the other branches of a union,
      // where Spark can run it only on a partition column.
      List<String> partitions = List.of(files.partitionSchema().fieldNames());
      mended =
          strip(
              node,
              filter ->
                  filter
                      .pruningKey()
                      .references()
                      .exists(
                          column ->
                              partitions.stream().noneMatch(column.name()::equalsIgnoreCase)));
    }
    return mended.fastEquals(node) ? null : mended;
  }

  /** A plan with no runtime filter from a join on any scan of ours. */
  static LogicalPlan withoutAny(LogicalPlan node) {
    return node instanceof Filter && ColstoreScan.of(source(node)) != null
        ? strip(node, _ -> true)
        : node.mapChildren(FailingFilters::withoutAny);
  }

  static boolean aggregatesSubquery(LogicalPlan node) {
    return node instanceof Aggregate
        && node.expressions().exists(each -> each.containsPattern(TreePattern.SCALAR_SUBQUERY()));
  }

  /** Spark evaluates a filter's keys without running the subqueries in them. */
  private static boolean runsSubquery(DynamicPruningSubquery filter) {
    return filter.buildKeys().exists(key -> key.containsPattern(TreePattern.PLAN_EXPRESSION()))
        || filter.buildQuery().exists(FailingFilters::aggregatesSubquery);
  }

  /** What lies below any projections and filters. */
  private static LogicalPlan source(LogicalPlan node) {
    return node instanceof Project || node instanceof Filter
        ? source(node.children().head())
        : node;
  }

  private static LogicalPlan strip(LogicalPlan node, Predicate<DynamicPruningSubquery> unwanted) {
    return node.mapChildren(child -> strip(child, unwanted))
        .mapExpressions(part -> strip(part, unwanted));
  }

  private static Expression strip(Expression part, Predicate<DynamicPruningSubquery> unwanted) {
    return part instanceof DynamicPruningSubquery filter && unwanted.test(filter)
        ? Literal.TrueLiteral()
        : part.mapChildren(child -> strip(child, unwanted));
  }

  /**
   * A condition with a scalar subquery becomes a runtime filter too, and Spark {@linkplain
   * V2Expressions#fails may fail} to translate it. A wrapper that changes no value prevents that.
   */
  private static LogicalPlan hideLogic(LogicalPlan node) {
    LogicalPlan below = node.mapChildren(FailingFilters::hideLogic);
    return node instanceof Filter ? below.mapExpressions(FailingFilters::hideLogic) : below;
  }

  private static Expression hideLogic(Expression part) {
    if (!part.containsPattern(TreePattern.SCALAR_SUBQUERY()) || part instanceof KnownNullable) {
      return part;
    }
    if (part instanceof And || part instanceof Or || part instanceof Not) {
      return part.mapChildren(FailingFilters::hideLogic);
    }
    return V2Expressions.hasLogic(part) ? new KnownNullable(part) : part;
  }
}
