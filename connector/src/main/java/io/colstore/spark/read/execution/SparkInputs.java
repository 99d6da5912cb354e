package io.colstore.spark.read.execution;

import static java.util.Objects.requireNonNull;

import io.colstore.engine.batch.MaterializedRows;
import io.colstore.engine.logical.Relation;
import io.colstore.engine.runtime.Query;
import io.colstore.spark.convert.ScalaSeqs;
import io.colstore.spark.convert.type.StoreTypes;
import io.colstore.spark.convert.vector.RowCollector;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.vector.StructVector;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.catalog.HiveTableRelation;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.LocalRelation;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.OneRowRelation;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.plans.logical.Range;
import org.apache.spark.sql.catalyst.plans.logical.Statistics;
import org.apache.spark.sql.catalyst.trees.TreePattern;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.execution.QueryExecution;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.columnar.InMemoryRelation;
import org.apache.spark.sql.execution.datasources.LogicalRelation;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.types.DataType;

/**
 * The small tables of other formats in a pushed plan. Spark computes each once for each run, as it
 * would for a broadcast, and the rows travel to the tasks with the plan.
 */
public final class SparkInputs {
  /** The guess at what a value takes in a compressed file. */
  private static final int VALUE_BYTES = 4;

  /** The guess at the share of rows that pass a filter. */
  private static final double FILTER_SHARE = 0.3;

  private SparkInputs() {}

  /** Whether a node only filters and projects a source that Spark would broadcast. */
  public static boolean suits(LogicalPlan node) {
    LogicalPlan leaf = node;
    while (leaf instanceof Project || leaf instanceof Filter) {
      leaf = leaf.children().head();
    }
    boolean isSource =
        leaf instanceof LocalRelation
            || leaf instanceof Range
            || leaf instanceof OneRowRelation
            || leaf instanceof LogicalRelation
            || leaf instanceof HiveTableRelation
            || leaf instanceof InMemoryRelation;
    return isSource
        && !node.isStreaming()
        && !node.containsPattern(TreePattern.PLAN_EXPRESSION())
        && node.output().forall(column -> StoreTypes.carrier(column.dataType()) != null)
        && node.stats().sizeInBytes().toDouble() <= SQLConf.get().autoBroadcastJoinThreshold();
  }

  /** A node that {@link #suits} as the input at an index. */
  public static Relation.Input relation(LogicalPlan node, int index) {
    LogicalPlan leaf = node.collectLeaves().head();
    Statistics known = leaf.stats();
    double rows =
        known.rowCount().isDefined()
            ? known.rowCount().get().toDouble()
            : known.sizeInBytes().toDouble() / VALUE_BYTES / Math.max(1, leaf.output().size());
    List<Field> fields = new ArrayList<>();
    for (Attribute column : ScalaSeqs.list(node.output())) {
      fields.add(requireNonNull(StoreTypes.carrier(column.dataType())).withName(column.name()));
    }
    double share = node.exists(step -> step instanceof Filter) ? FILTER_SHARE : 1;
    return new Relation.Input(leaf.nodeName(), index, fields, Math.max(1, rows * share));
  }

  /** A query with the rows of its inputs. */
  static Query supply(Query query, List<LogicalPlan> inputs, SparkSession spark) {
    return inputs.isEmpty()
        ? query
        : query.withInputs(inputs.stream().map(input -> rows(input, spark)).toList());
  }

  private static MaterializedRows rows(LogicalPlan input, SparkSession spark) {
    List<DataType> types =
        ScalaSeqs.list(input.output()).stream().map(Attribute::dataType).toList();
    RowCollector collector = new RowCollector(StoreTypes.carriers(types));
    SparkPlan plan = spark.withActive(() -> QueryExecution.prepareExecutedPlan(spark, input));
    Stream.of(plan.executeCollect()).forEach(collector::add);
    StructVector rows = collector.rows();
    return new MaterializedRows(
        IntStream.range(0, rows.width()).mapToObj(rows::child).toList(), rows.size());
  }
}
