package io.colstore.spark.pushdown;

import io.colstore.engine.logical.Relation;
import io.colstore.spark.convert.ScalaSeqs;
import io.colstore.spark.read.execution.SparkInput;
import io.colstore.spark.read.scan.ColstoreScan;
import io.colstore.spark.read.scan.RowIdColumns;
import io.colstore.spark.read.scan.TableRead;
import io.colstore.store.data.type.Field;
import io.colstore.store.read.scan.RowIds;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.BloomFilterMightContain;
import org.apache.spark.sql.catalyst.expressions.CreateNamedStruct;
import org.apache.spark.sql.catalyst.expressions.DynamicPruning;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.plans.logical.Aggregate;
import org.apache.spark.sql.catalyst.plans.logical.Expand;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.Generate;
import org.apache.spark.sql.catalyst.plans.logical.GlobalLimit;
import org.apache.spark.sql.catalyst.plans.logical.Join;
import org.apache.spark.sql.catalyst.plans.logical.LocalLimit;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.plans.logical.Sort;
import org.apache.spark.sql.catalyst.plans.logical.Union;
import org.apache.spark.sql.catalyst.plans.logical.Window;
import org.apache.spark.sql.catalyst.plans.logical.WindowGroupLimit;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Turns one subtree of an optimized plan into a relation. Each method gives null to decline. */
final class PlanTranslator {
  private final List<TableRead> reads = new ArrayList<>();
  private final List<SparkInput> inputs = new ArrayList<>();
  private boolean droppedRuntimeFilter;

  /**
   * How many nodes were met that no join may take as a side: limits that keep any rows, not the
   * first in an order, and joins whose rows must stay in their tasks.
   */
  private int barriers;

  /** The table that a statement changes, and the columns that say where its rows lie. */
  private @Nullable TableRead target;

  private final List<Attribute> rowIds = new ArrayList<>();

  /** The reads of the scans that were met. */
  List<TableRead> reads() {
    return reads;
  }

  /** The plans whose rows Spark computes for the relation. */
  List<SparkInput> inputs() {
    return inputs;
  }

  boolean droppedRuntimeFilter() {
    return droppedRuntimeFilter;
  }

  boolean metBarrier() {
    return barriers > 0;
  }

  @Nullable TranslatedRelation of(LogicalPlan node) {
    return switch (node) {
      case LogicalPlan other when InputTranslator.suits(other) -> {
        Relation.Input input = InputTranslator.relation(other, inputs.size());
        inputs.add(new SparkInput(other, input.inTasks()));
        yield TranslatedRelation.of(input, other);
      }
      case LogicalPlan other when InputTranslator.isIndivisible(other) -> null;
      case Union union -> union(union);
      case Window window -> WindowTranslator.of(window, unordered(window.child()));
      // It only drops rows that a filter on the rank drops later.
      case WindowGroupLimit limit -> of(limit.child());
      case Generate generate -> GeneratorTranslator.of(generate, unordered(generate.child()));
      case Project project -> project(project);
      case Filter filter -> filter(filter);
      case Expand expand -> expand(expand);
      case Join join -> join(join);
      case Aggregate aggregate -> {
        AggregateTranslator grouping = AggregateTranslator.of(aggregate, this);
        yield grouping == null ? null : project(grouping.groups(), grouping.results());
      }
      case Sort sort when sort.global() -> sort(sort);
      case GlobalLimit limit -> limit(limit.child(), limit.limitExpr());
      // Spark sets a local limit only where any so many rows will do.
      case LocalLimit limit -> limit(limit.child(), limit.limitExpr());
      default -> scan(node);
    };
  }

  private @Nullable TranslatedRelation scan(LogicalPlan node) {
    TableRead read = ColstoreScan.pushable(node);
    if (read == null) {
      return null;
    }
    reads.add(read);
    Map<TranslatedRelation.Name, Field> leaves = new LinkedHashMap<>();
    List<Attribute> output = ScalaSeqs.list(node.output());
    for (int i = 0; i < output.size(); i++) {
      Attribute column = output.get(i);
      TranslatedRelation.Name name = new TranslatedRelation.Name(column.exprId());
      Field field = read.columns().get(i);
      if (field.id() > 0 || RowIds.contains(field)) {
        leaves.put(name, field);
      }
      if (RowIds.contains(field) && ColstoreScan.isForChange(node)) {
        target = read;
        rowIds.add(field.id() == RowIds.SOURCE.id() ? 0 : rowIds.size(), column);
      }
      // A struct's default value is known only for the whole.
      if (field.initial() == null) {
        addLeaves(name, column.dataType(), field, leaves);
      }
    }
    return TranslatedRelation.of(
        read.relation(List.copyOf(leaves.values())), List.copyOf(leaves.keySet()));
  }

  private static void addLeaves(
      TranslatedRelation.Name name,
      DataType type,
      Field field,
      Map<TranslatedRelation.Name, Field> leaves) {
    if (type instanceof StructType struct) {
      for (int i = 0; i < struct.length(); i++) {
        addLeaves(
            name.field(i), struct.fields()[i].dataType(), field.type().children().get(i), leaves);
      }
    } else if (field.id() > 0 && field.isLeaf()) {
      leaves.put(name, field);
    }
  }

  private @Nullable TranslatedRelation project(Project project) {
    TranslatedRelation input = of(project.child());
    List<NamedExpression> columns = ScalaSeqs.list(project.projectList());
    for (int i = 0; i < columns.size() && input != null; i++) {
      if (RowIdColumns.isRowNumber(columns.get(i))) {
        var place = input.translate(rowIds);
        if (target == null || place == null || place.size() != 2) {
          return null;
        }
        Attribute number = columns.get(i).toAttribute();
        input =
            input.adding(
                MergeTranslator.rowNumber(target, place.getFirst(), place.getLast()), number);
        columns.set(i, number);
      }
    }
    return input == null ? null : project(input, columns);
  }

  /**
   * A struct that is made here has its fields as columns too, and is put together only if it is
   * used whole. That is how Spark merges scalar subqueries.
   */
  private @Nullable TranslatedRelation project(
      TranslatedRelation input, List<NamedExpression> columns) {
    List<TranslatedRelation.Name> names = new ArrayList<>();
    List<Expression> values = new ArrayList<>();
    for (NamedExpression column : columns) {
      TranslatedRelation.Name name = new TranslatedRelation.Name(column.exprId());
      values.add((Expression) column);
      names.add(name);
      if (column instanceof Alias alias && alias.child() instanceof CreateNamedStruct struct) {
        values.addAll(ScalaSeqs.list(struct.valExprs()));
        IntStream.range(0, struct.valExprs().size()).forEach(i -> names.add(name.field(i)));
      }
    }
    TranslatedRelation source = SubqueryTranslator.join(input, values, this);
    Relation selected = source == null ? null : source.select(values);
    return selected == null ? null : TranslatedRelation.of(selected, names);
  }

  private @Nullable TranslatedRelation union(Union union) {
    List<Relation> branches = new ArrayList<>();
    for (LogicalPlan child : ScalaSeqs.list(union.children())) {
      TranslatedRelation branch = unordered(child);
      Relation rows = branch == null ? null : branch.select(ScalaSeqs.list(child.output()));
      if (rows == null) {
        return null;
      }
      branches.add(rows);
    }
    return TranslatedRelation.of(new Relation.Union(branches), union);
  }

  /** The input of an operator that keeps the order of rows in Spark, but not in the store. */
  private @Nullable TranslatedRelation unordered(LogicalPlan node) {
    TranslatedRelation part = side(node);
    return part == null || LimitTranslator.isOrdered(part.relation()) ? null : part;
  }

  /** One filter for each conjunct, since Spark evaluates it only where those before it are true. */
  private @Nullable TranslatedRelation filter(Filter filter) {
    TranslatedRelation part = of(filter.child());
    for (Expression conjunct : JoinTranslator.conjuncts(filter.condition())) {
      if (conjunct instanceof DynamicPruning || conjunct instanceof BloomFilterMightContain) {
        // These only spare a join some rows.
        droppedRuntimeFilter = true;
        continue;
      }
      part = part == null ? null : SubqueryTranslator.join(part, List.of(conjunct), this);
      var condition = part == null ? null : part.translate(conjunct);
      if (part == null || condition == null) {
        return null;
      }
      part = part.with(new Relation.Filter(part.relation(), condition));
    }
    return part;
  }

  private @Nullable TranslatedRelation expand(Expand expand) {
    TranslatedRelation input = of(expand.child());
    if (input == null) {
      return null;
    }
    List<List<io.colstore.engine.expression.Expression>> projections = new ArrayList<>();
    for (var columns : ScalaSeqs.list(expand.projections())) {
      var projection = input.translate(ScalaSeqs.list(columns));
      if (projection == null) {
        return null;
      }
      projections.add(projection);
    }
    return TranslatedRelation.of(new Relation.Expand(input.relation(), projections), expand);
  }

  private @Nullable TranslatedRelation join(Join join) {
    TranslatedRelation left = side(join.left());
    TranslatedRelation right = left == null ? null : side(join.right());
    barriers += MergeTranslator.keepsMatchesTogether(join) ? 1 : 0;
    return left == null || right == null ? null : JoinTranslator.of(join, left, right, this);
  }

  /**
   * A limit below another operator must keep the same rows in each JVM. Without an order, that
   * would cost a top-N of all rows, so Spark runs what is above such a limit.
   */
  @Nullable TranslatedRelation side(LogicalPlan node) {
    int before = barriers;
    TranslatedRelation part = of(node);
    return barriers == before ? part : null;
  }

  private @Nullable TranslatedRelation sort(Sort sort) {
    TranslatedRelation input = of(sort.child());
    var keys = input == null ? null : input.translateOrder(ScalaSeqs.list(sort.order()));
    return input == null || keys == null
        ? null
        : input.with(new Relation.Sort(input.relation(), keys, Relation.Sort.NO_LIMIT));
  }

  private @Nullable TranslatedRelation limit(LogicalPlan child, Expression count) {
    TranslatedRelation input = of(child);
    barriers += input != null && LimitTranslator.isOrdered(input.relation()) ? 0 : 1;
    Relation first =
        input == null ? null : LimitTranslator.first(input.relation(), (Integer) count.eval(null));
    return input == null || first == null ? null : input.with(first);
  }
}
