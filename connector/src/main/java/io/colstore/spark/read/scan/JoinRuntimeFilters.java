package io.colstore.spark.read.scan;

import io.colstore.spark.convert.ScalaSeqs;
import io.colstore.spark.convert.expression.ExpressionTranslator;
import io.colstore.spark.read.execution.DriverSteps;
import io.colstore.spark.session.SessionSettings;
import io.colstore.spark.shim.ScalaCalls;
import java.math.BigInteger;
import java.util.List;
import java.util.function.BiFunction;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.DynamicPruningSubquery;
import org.apache.spark.sql.catalyst.expressions.DynamicPruningSubquery$;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.planning.ExtractEquiJoinKeys;
import org.apache.spark.sql.catalyst.plans.InnerLike;
import org.apache.spark.sql.catalyst.plans.LeftAnti$;
import org.apache.spark.sql.catalyst.plans.LeftOuter$;
import org.apache.spark.sql.catalyst.plans.LeftSemi$;
import org.apache.spark.sql.catalyst.plans.RightOuter$;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.Join;
import org.apache.spark.sql.catalyst.plans.logical.LocalRelation;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.plans.logical.Range;
import org.apache.spark.sql.catalyst.plans.logical.Union;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.catalyst.trees.TreePattern;
import org.apache.spark.sql.execution.datasources.HadoopFsRelation;
import org.apache.spark.sql.execution.datasources.LogicalRelation;
import org.jspecify.annotations.Nullable;
import scala.Option;
import scala.collection.immutable.Seq;

/**
 * Gives a scan the keys of the much smaller side of a join as a runtime filter. Spark plans one
 * itself only if that side has a selective condition and is broadcast, which the source of a MERGE
 * that inserts cannot be.
 */
final class JoinRuntimeFilters extends Rule<LogicalPlan> {
  /** Collecting a key costs about as much as joining so many rows. */
  private static final int LEAST_RATIO = 16;

  /** Reading the small side a second time takes a shuffle, which only a large scan repays. */
  private static final long LEAST_ROWS_TO_READ_TWICE = 200_000;

  /** One side of a join. */
  private record Side(LogicalPlan plan, Seq<Expression> keys) {}

  @Override
  public LogicalPlan apply(LogicalPlan plan) {
    if (!plan.containsPattern(TreePattern.JOIN()) || !conf().dynamicPartitionPruningEnabled()) {
      return plan;
    }
    // To share a broadcast with a runtime filter, Spark compares plans. It cannot do that yet for
    // an aggregate that holds a subquery.
    return plan.exists(FailingFilters::aggregatesSubquery)
        ? FailingFilters.withoutAny(plan)
        : add(plan);
  }

  private LogicalPlan add(LogicalPlan plan) {
    LogicalPlan node =
        plan.containsPattern(TreePattern.JOIN()) ? plan.mapChildren(this::add) : plan;
    return node instanceof Join join && !join.isStreaming() ? filter(join) : node;
  }

  private LogicalPlan filter(Join join) {
    // The store joins its own tables, with filters of its own. A change must be fast without it
    // too.
    if (join.collectLeaves()
            .forall(leaf -> ColstoreScan.pushable(leaf) != null && !ColstoreScan.isForChange(leaf))
        || !join.collectLeaves().exists(leaf -> ColstoreScan.of(leaf) != null)) {
      return join;
    }
    var keys = ExtractEquiJoinKeys.unapply(join);
    if (keys.isEmpty()) {
      return join;
    }
    Side left = new Side(join.left(), keys.get()._2());
    Side right = new Side(join.right(), keys.get()._3());
    List<LogicalPlan> sides =
        switch (join.joinType()) {
          case InnerLike _ -> List.of(filter(left, right, true), filter(right, left, true));
          case LeftSemi$ _ -> List.of(filter(left, right, true), filter(right, left, false));
          case LeftOuter$ _, LeftAnti$ _ -> List.of(left.plan(), filter(right, left, false));
          case RightOuter$ _ -> List.of(filter(left, right, false), right.plan());
          default -> List.of(left.plan(), right.plan());
        };
    return join.withNewChildren(ScalaSeqs.seq(sides));
  }

  private LogicalPlan filter(Side large, Side small, boolean canBroadcast) {
    BigInteger bytes = small.plan().stats().sizeInBytes().bigInteger();
    if (large.plan().containsPattern(TreePattern.DYNAMIC_PRUNING_SUBQUERY())
        || bytes.compareTo(BigInteger.valueOf(conf().autoBroadcastJoinThreshold())) > 0
        || !(canBroadcast || isRepeatable(small.plan()))) {
      return large.plan();
    }
    LogicalPlan filtered = large.plan();
    for (int i = 0; i < large.keys().size(); i++) {
      int index = i;
      filtered =
          atScan(
              filtered,
              large.keys().apply(i),
              (scan, key) ->
                  repays(scan, bytes.longValue(), canBroadcast)
                      ? (DynamicPruningSubquery)
                          ScalaCalls.withDefaults(
                              DynamicPruningSubquery$.MODULE$,
                              "apply",
                              key,
                              small.plan(),
                              small.keys(),
                              ScalaSeqs.seq(List.<Object>of(index)),
                              canBroadcast,
                              NamedExpression.newExprId(),
                              Option.empty())
                      : null);
    }
    return filtered;
  }

  private static boolean repays(ColstoreScan scan, long smallBytes, boolean canBroadcast) {
    return scan.read.settings().pushdown() != SessionSettings.Pushdown.NONE
        && scan.estimateStatistics().sizeInBytes().getAsLong() / LEAST_RATIO >= smallBytes
        && (canBroadcast || scan.read.plan().rows() >= LEAST_ROWS_TO_READ_TWICE);
  }

  /** Puts a filter on the scan that a column comes from, through projections and filters. */
  private static LogicalPlan atScan(
      LogicalPlan node,
      Expression key,
      BiFunction<ColstoreScan, Attribute, @Nullable Expression> condition) {
    if (!(key instanceof Attribute column)
        || !node.outputSet().contains(column)
        || ExpressionTranslator.type(column.dataType()) == null) {
      return node;
    }
    // Without some rows, the others would get other random values.
    if ((node instanceof Project || node instanceof Filter)
        && node.expressions()
            .forall(each -> each.deterministic() || RowIdColumns.isRowNumber(each))) {
      return node.mapChildren(child -> atScan(child, key, condition));
    }
    ColstoreScan scan = ColstoreScan.of(node);
    Expression made = scan == null ? null : condition.apply(scan, column);
    return made == null ? node : new Filter(made, node);
  }

  /** Whether reading it again is cheap, and gives the same rows. */
  private static boolean isRepeatable(LogicalPlan plan) {
    return switch (plan) {
      case LocalRelation _, Range _ -> true;
      case LogicalRelation files -> files.relation() instanceof HadoopFsRelation;
      case Project _, Filter _, Union _ ->
          DriverSteps.isSelfContained(plan)
              && plan.children().forall(JoinRuntimeFilters::isRepeatable);
      default -> ColstoreScan.of(plan) != null;
    };
  }
}
