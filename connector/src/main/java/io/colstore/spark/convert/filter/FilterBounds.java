package io.colstore.spark.convert.filter;

import io.colstore.spark.convert.type.SparkTypes;
import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.type.Schema;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Function;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Not;
import org.apache.spark.sql.catalyst.expressions.Or;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.LocalRelation;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.util.V2ExpressionBuilder;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.execution.LogicalRDD;
import scala.reflect.ClassTag;

/**
 * A SQL condition between two predicates: it holds wherever the first does, and only where the
 * second does. What the store cannot evaluate is what lies between them.
 */
public record FilterBounds(Predicate surely, Predicate possibly) {
  private static final FilterBounds UNKNOWN = new FilterBounds(Predicate.FALSE, Predicate.TRUE);

  /** Spark resolves and simplifies the text, as it would the WHERE of a query on these columns. */
  public static FilterBounds of(String text, Schema schema) {
    SparkSession spark = SparkSession.active();
    // No rule of the optimizer assumes anything about the rows of an RDD.
    LogicalPlan plan =
        spark
            .createDataFrame(
                spark.sparkContext().emptyRDD(ClassTag.<Row>apply(Row.class)),
                SparkTypes.struct(schema.columns()))
            .where(text)
            .queryExecution()
            .optimizedPlan();
    return switch (plan) {
      case Filter filter when filter.child() instanceof LogicalRDD ->
          of(filter.condition(), true, 0, new FilterTranslator(schema));
      case LogicalRDD _ -> new FilterBounds(Predicate.TRUE, Predicate.TRUE);
      case LocalRelation none when none.data().isEmpty() ->
          new FilterBounds(Predicate.FALSE, Predicate.FALSE);
      default -> UNKNOWN;
    };
  }

  /** The bounds of the rows for which a condition has a truth value. */
  private static FilterBounds of(
      Expression condition, boolean truth, int depth, FilterTranslator translator) {
    if (condition instanceof Not not) {
      return of(not.child(), !truth, depth, translator);
    }
    if (condition instanceof And || condition instanceof Or) {
      if (depth == Predicate.MAX_DEPTH) {
        return UNKNOWN;
      }
      List<FilterBounds> parts =
          operands(condition).stream().map(part -> of(part, truth, depth + 1, translator)).toList();
      Function<List<Predicate>, Predicate> join =
          (condition instanceof And) == truth ? Predicate::and : Predicate::or;
      return new FilterBounds(
          join.apply(parts.stream().map(FilterBounds::surely).toList()),
          join.apply(parts.stream().map(FilterBounds::possibly).toList()));
    }
    var built = new V2ExpressionBuilder(condition, true).buildPredicate();
    var filter = built.isEmpty() ? null : translator.translate(built.get());
    if (filter == null) {
      return UNKNOWN;
    }
    Predicate exact = truth ? filter.whenTrue() : filter.whenFalse();
    return new FilterBounds(exact, exact);
  }

  /** The parts of a chain of one operator. */
  private static List<Expression> operands(Expression chain) {
    List<Expression> operands = new ArrayList<>();
    for (Deque<Expression> left = new ArrayDeque<>(List.of(chain)); !left.isEmpty(); ) {
      Expression next = left.removeFirst();
      if (next.getClass() == chain.getClass()) {
        left.addFirst(next.children().last());
        left.addFirst(next.children().head());
      } else {
        operands.add(next);
      }
    }
    return operands;
  }
}
