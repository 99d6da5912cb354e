package io.colstore.spark.read.execution;
import java.util.Iterator;
import io.colstore.engine.physical.InputRows;
import io.colstore.spark.convert.expression.RowFunctions;
import io.colstore.store.data.type.Type;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.jspecify.annotations.Nullable;
import io.colstore.engine.batch.MaterializedRows;
import io.colstore.store.data.type.Field;
import java.util.List;
import java.util.function.Supplier;
import org.apache.spark.sql.execution.QueryExecution;
import org.apache.spark.sql.execution.datasources.HadoopFsRelation;
import io.colstore.spark.convert.ScalaSeqs;
import org.apache.spark.sql.internal.SQLConf;
import io.colstore.store.data.vector.StructVector;
import java.util.stream.Stream;
import io.colstore.spark.convert.type.StoreTypes;
import org.apache.spark.sql.catalyst.trees.TreePattern;
import org.apache.spark.sql.classic.SparkSession;
import io.colstore.spark.convert.vector.RowCollector;
import io.colstore.spark.read.scan.ColstoreScan;
import io.colstore.engine.logical.Relation;
import java.util.ArrayList;
import static java.util.Objects.requireNonNull;

import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.plans.logical.Sample;
import org.apache.spark.sql.catalyst.plans.logical.Range;
import org.apache.spark.sql.catalyst.plans.logical.LocalRelation;
import org.apache.spark.sql.catalyst.plans.logical.OneRowRelation;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Statistics;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.IsNotNull;

import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.ExpressionWithRandomSeed;
import org.apache.spark.sql.catalyst.expressions.MonotonicallyIncreasingID;
import org.apache.spark.sql.catalyst.catalog.HiveTableRelation;
import org.apache.spark.sql.execution.columnar.InMemoryRelation;
import org.apache.spark.sql.execution.datasources.LogicalRelation;

/**
 * The parts of a pushed plan whose rows Spark computes: a table of another format with its filters
 * and projections, or a colstore table under random ones. Random values are thus those that any
 * other plan would give the same rows.
 *
 * <p>Tasks read an input as they would a table, if that always gives the same rows. Any other must
 * be small. It is collected once for each run, and travels to the tasks with the plan.
 */
public final class SparkInputs {
  /** The guess at what a value takes in a compressed file. */
  private static final int VALUE_BYTES = 4;

  /** The guess at the share of rows that pass a filter. */
  private static final double FILTER_SHARE = 0.3;

  private SparkInputs() {}

  /** Whether a node is an input. */
  public static boolean suits(LogicalPlan node) {
    LogicalPlan leaf = source(node);
    boolean isSource =
        switch (leaf) {
          case LocalRelation _, Range _, OneRowRelation _, InMemoryRelation _ -> true;
          case LogicalRelation _, HiveTableRelation _ -> true;
          default ->
              ColstoreScan.pushable(leaf) != null
                  && !ColstoreScan.isForChange(leaf)
                  && (!node.deterministic() || node.exists(step -> step instanceof Sample));
        };
    return isSource
        && !node.isStreaming()
        && !node.containsPattern(TreePattern.PLAN_EXPRESSION())
        && node.output().forall(column -> StoreTypes.carrier(column.dataType()) != null)
        && (isReadInTasks(node) || isSmall(node));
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
          case InMemoryRelation cached -> cached.cacheBuilder().logicalPlan().deterministic();
          // Collecting these takes no job.
          case LocalRelation _, OneRowRelation _ -> !isSmall(node);
          case HiveTableRelation _ -> false;
          default -> true;
        };
    return repeats && !node.exists(step -> step.expressions().exists(each -> each.exists(SparkInputs::mayDiffer)));
  }

  /** Whether a function may give a row of a partition another value the next time. */
  private static boolean mayDiffer(Expression part) {
    boolean seeded = part instanceof ExpressionWithRandomSeed || part instanceof MonotonicallyIncreasingID;
    return !part.deterministic()
        && !seeded
        && (RowFunctions.hasUserCode(part) || part.children().forall(Expression::deterministic));
  }

  /** A node that {@link #suits} as the input at an index. */
  public static Relation.Input relation(LogicalPlan node, int index) {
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
    double share = node.exists(SparkInputs::removesRows) ? FILTER_SHARE : 1;
    return new Relation.Input(leaf.nodeName(), index, fields, Math.max(1, rows * share), isReadInTasks(node));
  }

  /** Spark adds a test for NULL to each key of a join. */
  private static boolean removesRows(LogicalPlan step) {
    return step instanceof Sample
        || (step instanceof Filter filter
            && filter.condition().exists(part -> !(part instanceof And || part instanceof IsNotNull || part instanceof Attribute)));
  }

  /** The rows of an input, for one run. */
  static InputRows rows(LogicalPlan input, SparkSession spark) {
    List<Field> fields =
        StoreTypes.carriers(ScalaSeqs.list(input.output()).stream().map(Attribute::dataType).toList());
    return spark.withActive(
        () -> {
          SparkPlan plan = QueryExecution.prepareExecutedPlan(spark, input);
          return isReadInTasks(input) ? new RddRows(new RddPartitions<>(plan.execute()), List.copyOf(fields)) : Collected.of(plan, fields);
        });
  }

  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Collected(List<Type> types, byte[] bytes) implements InputRows {
    static InputRows of(SparkPlan plan, List<Field> fields) {
      RowCollector collector = new RowCollector(fields);
      Stream.of(plan.executeCollect()).forEach(collector::add);
      
      return new Collected(
          fields.stream().map(Field::type).toList(),
          MaterializedRows.of(collector.rows()).toBytes());
    }

    @Override
    public int morsels() {
      return 1;
    }

    @Override
    public Iterator<StructVector> read(int morsel) {
      return List.of(MaterializedRows.fromBytes(types, bytes).struct()).iterator();
    }
  }
}
