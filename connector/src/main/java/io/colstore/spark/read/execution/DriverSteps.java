package io.colstore.spark.read.execution;

import io.colstore.spark.convert.ScalaSeqs;
import io.colstore.spark.convert.expression.RowFunctions;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.BasePredicate;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.InterpretedOrdering;
import org.apache.spark.sql.catalyst.expressions.Predicate;
import org.apache.spark.sql.catalyst.expressions.SortOrder;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.GlobalLimit;
import org.apache.spark.sql.catalyst.plans.logical.LocalLimit;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Offset;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.plans.logical.Sort;
import org.apache.spark.sql.catalyst.trees.TreePattern;
import scala.collection.immutable.Seq;

/** Runs the nodes above a small result on the driver, with Spark's own expressions. */
public final class DriverSteps {
  private DriverSteps() {}

  static boolean canRun(LogicalPlan node) {
    return switch (node) {
      case Project _, Filter _ -> isSelfContained(node);
      case Sort sort -> sort.global() && isSelfContained(node);
      default -> onlyCounts(node);
    };
  }

  static boolean onlyCounts(LogicalPlan node) {
    return node instanceof GlobalLimit || node instanceof LocalLimit || node instanceof Offset;
  }

  /** The number in a limit or an offset. */
  static int count(LogicalPlan node) {
    return (Integer) node.expressions().head().eval(null);
  }

  /** Whether a node has no random value, subquery or user's function, which expects a task. */
  public static boolean isSelfContained(LogicalPlan node) {
    return node.expressions()
        .forall(
            expression ->
                expression.deterministic()
                    && !expression.containsPattern(TreePattern.PLAN_EXPRESSION())
                    && !RowFunctions.hasUserCode(expression));
  }

  /** The stream is lazy, so a row that a limit drops raises no error below it. */
  static Stream<InternalRow> run(LogicalPlan node, Stream<InternalRow> rows, long count) {
    Seq<Attribute> input = node.children().head().output();
    return switch (node) {
      case Project project ->
          rows.map(projection(RowFunctions.bind(project.projectList(), input), count));
      case Filter filter -> {
        BasePredicate test =
            Predicate.createInterpreted(RowFunctions.bind(filter.expressions(), input).getFirst());
        test.initialize(0);
        yield rows.filter(test::eval);
      }
      case Sort sort -> {
        List<SortOrder> order =
            RowFunctions.bind(sort.order(), input).stream().map(SortOrder.class::cast).toList();
        yield rows.sorted(new InterpretedOrdering(ScalaSeqs.seq(order)));
      }
      case Offset _ -> rows.skip(count(node));
      default -> rows.limit(count(node));
    };
  }

  /** Copies rows of these columns into the form that Spark's operators exchange. */
  static UnaryOperator<InternalRow> copier(List<Attribute> columns, long count) {
    return projection(
        RowFunctions.columns(columns.stream().map(Attribute::dataType).toList()), count);
  }

  private static UnaryOperator<InternalRow> projection(List<Expression> bound, long count) {
    UnsafeProjection projection = RowFunctions.projection(bound, count);
    return row -> projection.apply(row).copy();
  }
}
