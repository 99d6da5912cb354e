package io.colstore.spark.pushdown;

import static java.util.Objects.requireNonNull;

import io.colstore.engine.logical.Relation;
import io.colstore.spark.convert.ScalaSeqs;
import io.colstore.spark.convert.expression.RowFunctions;
import io.colstore.spark.convert.type.StoreTypes;
import io.colstore.spark.read.scan.ColstoreScan;
import io.colstore.spark.shim.CacheEntries;
import io.colstore.store.data.type.Field;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.catalyst.catalog.HiveTableRelation;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.ExpressionWithRandomSeed;
import org.apache.spark.sql.catalyst.expressions.IsNotNull;
import org.apache.spark.sql.catalyst.expressions.MonotonicallyIncreasingID;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.LocalRelation;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.OneRowRelation;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.plans.logical.Range;
import org.apache.spark.sql.catalyst.plans.logical.Sample;
import org.apache.spark.sql.catalyst.plans.logical.Statistics;
import org.apache.spark.sql.catalyst.trees.TreePattern;
import org.apache.spark.sql.execution.columnar.InMemoryRelation;
import org.apache.spark.sql.execution.datasources.HadoopFsRelation;
import org.apache.spark.sql.execution.datasources.LogicalRelation;
import org.apache.spark.sql.internal.SQLConf;

/**
 * The parts of a pushed plan whose rows Spark computes: a table of another format with its filters
 * and projections, or a colstore table under random ones. Random values are thus those that any
 * other plan would give the same rows.
 *
 * <p>Tasks read an input as they would a table, if that always gives the same rows. Any other must
 * be small. It is collected once for each run, and travels to the tasks with the plan.
 */
final class InputTranslator {
  /** The guess at what a value takes in a compressed file. */
  private static final int VALUE_BYTES = 4;

  /** The guess at the share of rows that pass a filter. */
  private static final double FILTER_SHARE = 0.3;

  private InputTranslator() {}

  /** Whether a node is an input. */
  static boolean suits(LogicalPlan node) {
    LogicalPlan leaf = source(node);
    return (isForeign(leaf)
            || (ColstoreScan.pushable(leaf) != null
                && !ColstoreScan.isForChange(leaf)
                && isRandom(node)))
        && !node.isStreaming()
        && !node.containsPattern(TreePattern.PLAN_EXPRESSION())
        && node.output().forall(column -> StoreTypes.carrier(column.dataType()) != null)
        && (isReadInTasks(node) || isSmall(node));
  }

  /**
   * Whether no part of a node that does not suit may be an input instead. That would read a large
   * table without the filters and projections above that part.
   */
  static boolean isIndivisible(LogicalPlan node) {
    LogicalPlan leaf = source(node);
    return isForeign(leaf) && !isSmall(leaf);
  }

  private static boolean isRandom(LogicalPlan node) {
    return !node.deterministic() || node.exists(step -> step instanceof Sample);
  }

  private static boolean isForeign(LogicalPlan leaf) {
    return switch (leaf) {
      case LocalRelation _, Range _, OneRowRelation _, InMemoryRelation _ -> true;
      case LogicalRelation _, HiveTableRelation _ -> true;
      default -> false;
    };
  }

  private static LogicalPlan source(LogicalPlan node) {
    return node instanceof Project || node instanceof Filter || node instanceof Sample
        ? source(node.children().head())
        : node;
  }

  private static boolean isSmall(LogicalPlan node) {
    return node.stats().sizeInBytes().toDouble() <= SQLConf.get().autoBroadcastJoinThreshold();
  }

  private static boolean isReadInTasks(LogicalPlan node) {
    boolean repeats =
        switch (source(node)) {
          case LogicalRelation table -> table.relation() instanceof HadoopFsRelation;
          case InMemoryRelation cached -> CacheEntries.plan(cached).deterministic();
          // Collecting these takes no job.
          case LocalRelation _, OneRowRelation _ -> !isSmall(node);
          case HiveTableRelation _ -> false;
          default -> true;
        };
    return repeats
        && !node.exists(
            step -> step.expressions().exists(each -> each.exists(InputTranslator::mayDiffer)));
  }

  /** Whether a function may give a row of a partition another value the next time. */
  private static boolean mayDiffer(Expression part) {
    boolean seeded =
        part instanceof ExpressionWithRandomSeed || part instanceof MonotonicallyIncreasingID;
    return !part.deterministic()
        && !seeded
        && (RowFunctions.hasUserCode(part) || part.children().forall(Expression::deterministic));
  }

  /** A node that {@link #suits} as the input at an index. */
  static Relation.Input relation(LogicalPlan node, int index) {
    LogicalPlan leaf = source(node);
    Statistics known = leaf.stats();
    double rows =
        known.rowCount().isDefined()
            ? known.rowCount().get().toDouble()
            : known.sizeInBytes().toDouble() / VALUE_BYTES / Math.max(1, leaf.output().size());
    List<Field> fields = new ArrayList<>();
    for (Attribute column : ScalaSeqs.list(node.output())) {
      fields.add(requireNonNull(StoreTypes.carrier(column.dataType())).withName(column.name()));
    }
    double share = node.exists(InputTranslator::removesRows) ? FILTER_SHARE : 1;
    return new Relation.Input(
        leaf.nodeName(), index, fields, Math.max(1, rows * share), isReadInTasks(node));
  }

  /** Spark adds a test for NULL to each key of a join. */
  private static boolean removesRows(LogicalPlan step) {
    return step instanceof Sample
        || (step instanceof Filter filter
            && filter
                .condition()
                .exists(
                    part ->
                        !(part instanceof And
                            || part instanceof IsNotNull
                            || part instanceof Attribute)));
  }
}
