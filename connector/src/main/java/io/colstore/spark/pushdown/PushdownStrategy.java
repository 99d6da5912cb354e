package io.colstore.spark.pushdown;

import io.colstore.engine.logical.Relation;
import io.colstore.spark.convert.ScalaSeqs;
import io.colstore.spark.convert.expression.ExpressionTranslator;
import io.colstore.spark.read.execution.PushedPlan;
import io.colstore.spark.read.execution.StoreStrategy;
import io.colstore.spark.read.execution.StoreWork;
import io.colstore.spark.read.scan.ColstoreScan;
import io.colstore.spark.read.scan.StoreQueries;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression;
import org.apache.spark.sql.catalyst.plans.logical.Aggregate;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.execution.ProjectExec;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.aggregate.AggUtils;
import org.apache.spark.sql.execution.aggregate.BaseAggregateExec;
import org.jspecify.annotations.Nullable;

/**
 * Hands the store each largest subtree that it can run. Spark asks from the root down, so whatever
 * is declined ends up above the pushed parts.
 */
final class PushdownStrategy extends StoreStrategy {
  /** A larger result passes through the driver only if that is where it is going. */
  private static final long MAX_RELAYED_ROWS = 100_000;

  @Override
  protected @Nullable StoreWork work(LogicalPlan node, long limit, boolean isAnswer) {
    if (!readsTable(node)) {
      return null;
    }
    PlanTranslator translator = new PlanTranslator();
    TranslatedRelation part = translator.of(node);
    Relation all = part == null ? null : part.select(ScalaSeqs.list(node.output()));
    Relation relation = all == null ? null : LimitTranslator.first(all, limit);
    if (relation == null
        || translator.reads().isEmpty()
        || !gains(relation, translator.droppedRuntimeFilter() || KeyGroupedScans.anyUnder(node))) {
      return null;
    }
    return plan(relation, ScalaSeqs.list(node.output()), translator, isAnswer);
  }

  private static boolean readsTable(LogicalPlan node) {
    return node.exists(leaf -> ColstoreScan.pushable(leaf) != null);
  }

  private static @Nullable StoreWork plan(
      Relation relation, List<Attribute> output, PlanTranslator translator, boolean isAnswer) {
    StoreWork work = StoreQueries.plan(relation, output, translator.reads(), translator.inputs());
    return work == null
            || (work.endsOnDriver() && !isAnswer && work.estimatedRows() > MAX_RELAYED_ROWS)
        ? null
        : work;
  }

  /**
   * Spark fuses a projection with what is above it, and its own scan node reports an order and a
   * partitioning, and takes runtime filters.
   */
  private static boolean gains(Relation relation, boolean losesScanNode) {
    return switch (relation) {
      case Relation.Scan _, Relation.Input _ -> false;
      case Relation.Unnest unnest -> gains(unnest.input(), losesScanNode);
      case Relation.Union union -> union.inputs().stream().anyMatch(each -> gains(each, true));
      case Relation.Project project -> gains(project.input(), losesScanNode);
      case Relation.Expand expand -> gains(expand.input(), losesScanNode);
      case Relation.Filter filter -> !losesScanNode || gains(filter.input(), true);
      default -> true;
    };
  }

  /** Pushes an aggregate without its results' expressions, or else just its first phase. */
  @Override
  protected @Nullable SparkPlan otherwise(LogicalPlan node) {
    if (!(node instanceof Aggregate aggregate) || !readsTable(node)) {
      return null;
    }
    PlanTranslator translator = new PlanTranslator();
    AggregateTranslator grouping = AggregateTranslator.of(aggregate, translator);
    if (grouping == null || translator.reads().isEmpty()) {
      return null;
    }
    Aggregate bare = grouping.bare(aggregate);
    StoreWork groups = plan(grouping.relation(), ScalaSeqs.list(bare.output()), translator, false);
    if (groups != null) {
      return new ProjectExec(
          ScalaSeqs.seq(grouping.results()), PushedPlan.whole(bare, groups).toExec());
    }
    return KeyGroupedScans.needsNoShuffle(aggregate)
        ? null
        : firstPhase(aggregate, grouping, translator);
  }

  private @Nullable SparkPlan firstPhase(
      Aggregate node, AggregateTranslator grouping, PlanTranslator translator) {
    if (grouping.functions().stream().anyMatch(AggregateExpression::isDistinct)
        || grouping.relation().measures().stream().anyMatch(each -> each.buffers().isEmpty())) {
      return null;
    }
    SparkPlan last =
        AggUtils.planAggregateWithoutDistinct(
                ScalaSeqs.seq(grouping.keys()),
                ScalaSeqs.seq(grouping.functions()),
                ScalaSeqs.seq(grouping.results()),
                planLater(node.child()))
            .head();
    if (!(last.children().head() instanceof BaseAggregateExec first)) {
      return null;
    }
    Relation.Aggregate whole = grouping.relation();
    Relation partial = new Relation.PartialAggregate(whole.input(), whole.keys(), whole.measures());
    List<Attribute> buffers = ScalaSeqs.list(((SparkPlan) first).output());
    StoreWork work =
        buffers.stream()
                .map(column -> ExpressionTranslator.type(column.dataType()))
                .toList()
                .equals(partial.types())
            ? StoreQueries.plan(partial, buffers, translator.reads(), translator.inputs())
            : null;
    return work == null
        ? null
        : last.withNewChildren(
            ScalaSeqs.seq(List.of(PushedPlan.partial(node, work, buffers).toExec())));
  }
}
