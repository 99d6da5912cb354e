package io.colstore.spark.filter;

import io.colstore.spark.type.SparkTypes;
import io.colstore.store.predicate.Predicate;
import io.colstore.store.type.Schema;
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
          of(filter.condition(), true, new FilterTranslator(schema));
      case LogicalRDD _ -> new FilterBounds(Predicate.TRUE, Predicate.TRUE);
      case LocalRelation none when none.data().isEmpty() ->
          new FilterBounds(Predicate.FALSE, Predicate.FALSE);
      default -> new FilterBounds(Predicate.FALSE, Predicate.TRUE);
    };
  }

  /** The bounds of the rows for which a condition has a truth value. */
  private static FilterBounds of(Expression condition, boolean truth, FilterTranslator translator) {
    if (condition instanceof Not not) {
      return of(not.child(), !truth, translator);
    }
    if (condition instanceof And || condition instanceof Or) {
      FilterBounds left = of(condition.children().head(), truth, translator);
      FilterBounds right = of(condition.children().last(), truth, translator);
      Function<List<Predicate>, Predicate> join =
          (condition instanceof And) == truth ? Predicate::and : Predicate::or;
      return new FilterBounds(
          join.apply(List.of(left.surely, right.surely)),
          join.apply(List.of(left.possibly, right.possibly)));
    }
    var built = new V2ExpressionBuilder(condition, true).buildPredicate();
    var filter = built.isEmpty() ? null : translator.translate(built.get());
    if (filter == null) {
      return new FilterBounds(Predicate.FALSE, Predicate.TRUE);
    }
    Predicate exact = truth ? filter.whenTrue() : filter.whenFalse();
    return new FilterBounds(exact, exact);
  }
}
