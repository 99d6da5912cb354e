package io.colstore.spark.pushdown;

import static java.util.Objects.requireNonNull;

import io.colstore.engine.expression.Expression.Column;
import io.colstore.engine.logical.Measure;
import io.colstore.engine.logical.Relation;
import io.colstore.engine.operator.aggregate.ValueByRank;
import io.colstore.spark.convert.ScalaSeqs;
import io.colstore.spark.convert.expression.SingleRowCheck;
import io.colstore.store.data.type.Type;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GetStructField;
import org.apache.spark.sql.catalyst.expressions.ScalarSubquery;
import org.apache.spark.sql.catalyst.plans.logical.Aggregate;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.trees.TreePattern;
import org.jspecify.annotations.Nullable;

/** Translates scalar subqueries, as joins with their one row. */
final class SubqueryTranslator {
  private SubqueryTranslator() {}

  /** A part with the value of each scalar subquery in the expressions as a further column. */
  static @Nullable TranslatedRelation join(
      TranslatedRelation input, List<Expression> expressions, PlanTranslator translator) {
    TranslatedRelation part = input;
    for (Expression expression : expressions) {
      if (part == null || !expression.containsPattern(TreePattern.SCALAR_SUBQUERY())) {
        continue;
      }
      if (expression instanceof GetStructField field
          && field.child() instanceof ScalarSubquery sub) {
        part = withValue(part, sub, field, translator);
      } else if (expression instanceof ScalarSubquery subquery) {
        part = withValue(part, subquery, subquery, translator);
      } else {
        part = join(part, ScalaSeqs.list(expression.children()), translator);
      }
    }
    return part;
  }

  private static @Nullable TranslatedRelation withValue(
      TranslatedRelation input,
      ScalarSubquery subquery,
      Expression value,
      PlanTranslator translator) {
    TranslatedRelation.Name name = requireNonNull(TranslatedRelation.Name.of(value));
    if (input.has(name)) {
      return input;
    }
    // The value is joined on, and a join keeps no order and takes no limited input.
    if (translator.metBarrier() || LimitTranslator.isOrdered(input.relation())) {
      return null;
    }
    LogicalPlan plan = subquery.plan();
    TranslatedRelation rows = subquery.isCorrelated() ? null : translator.side(plan);
    Expression column = plan.output().head();
    Relation values =
        rows == null
            ? null
            : rows.select(
                List.of(
                    value instanceof GetStructField field
                        ? new GetStructField(column, field.ordinal(), field.name())
                        : column));
    if (values == null) {
      return null;
    }
    Relation one = isOneRow(plan) ? values : onlyRow(values, subquery);
    return input.with(
        new Relation.Join(Relation.Join.Kind.INNER, input.relation(), one, List.of(), null),
        TranslatedRelation.of(one, List.of(name)));
  }

  /** The value of the one row that there is, or NULL if there is none. More are an error. */
  private static Relation onlyRow(Relation values, ScalarSubquery subquery) {
    Type type = values.types().getFirst();
    Measure value = ValueByRank.firstOrLast(new Column(0, type), false, false);
    Measure count = new Measure(Measure.Kind.COUNT, null, false, null, false);
    return new Relation.Project(
        new Relation.Filter(
            new Relation.Aggregate(values, List.of(), List.of(value, count)),
            new SingleRowCheck(subquery.origin().context()).of(new Column(1, count.type()))),
        List.of(new Column(0, type)));
  }

  private static boolean isOneRow(LogicalPlan plan) {
    return switch (plan) {
      case Project project -> isOneRow(project.child());
      case Aggregate aggregate -> aggregate.groupingExpressions().isEmpty();
      default -> false;
    };
  }
}
