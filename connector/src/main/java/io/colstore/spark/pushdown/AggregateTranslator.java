package io.colstore.spark.pushdown;

import io.colstore.engine.logical.Measure;
import io.colstore.engine.logical.Relation;
import io.colstore.spark.convert.ScalaSeqs;
import io.colstore.spark.convert.expression.ExpressionTranslator;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.EvalMode;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateFunction;
import org.apache.spark.sql.catalyst.expressions.aggregate.Average;
import org.apache.spark.sql.catalyst.expressions.aggregate.Count;
import org.apache.spark.sql.catalyst.expressions.aggregate.Max;
import org.apache.spark.sql.catalyst.expressions.aggregate.Min;
import org.apache.spark.sql.catalyst.expressions.aggregate.Sum;
import org.apache.spark.sql.catalyst.planning.PhysicalAggregation;
import org.apache.spark.sql.catalyst.plans.logical.Aggregate;
import org.apache.spark.sql.types.NumericType;
import org.jspecify.annotations.Nullable;
import scala.Enumeration;
import scala.Option;
import scala.collection.immutable.Seq;

/**
 * An aggregate node taken apart: the store's aggregate, and the results that are computed from its
 * keys and functions.
 */
record AggregateTranslator(
    Relation.Aggregate relation,
    List<NamedExpression> keys,
    List<AggregateExpression> functions,
    List<NamedExpression> results) {

  /** Null if the store has no such input, key or function. */
  static @Nullable AggregateTranslator of(Aggregate aggregate, PlanTranslator translator) {
    TranslatedRelation input = translator.of(aggregate.child());
    if (input == null) {
      return null;
    }
    var parts = PhysicalAggregation.unapply(aggregate).get();
    List<NamedExpression> keys = ScalaSeqs.list(parts._1());
    List<AggregateExpression> functions = ScalaSeqs.list(parts._2());
    input = SubqueryTranslator.join(input, List.copyOf(functions), translator);
    if (input == null) {
      return null;
    }
    List<io.colstore.engine.expression.Expression> groups = new ArrayList<>();
    for (NamedExpression key : keys) {
      groups.add(input.translateKey(key instanceof Alias alias ? alias.child() : (Expression) key));
    }
    List<Measure> measures = new ArrayList<>();
    for (AggregateExpression function : functions) {
      measures.add(measure(function, input));
    }
    return groups.contains(null) || measures.contains(null)
        ? null
        : new AggregateTranslator(
            new Relation.Aggregate(input.relation(), groups, measures),
            keys,
            functions,
            ScalaSeqs.list(parts._3()));
  }

  /** The node that gives just the keys, and then the value of each function. */
  Aggregate bare(Aggregate node) {
    List<NamedExpression> columns = new ArrayList<>(keys);
    Seq<String> none = ScalaSeqs.seq(List.of());
    for (AggregateExpression function : functions) {
      columns.add(
          new Alias(
              function,
              function.resultAttribute().name(),
              function.resultId(),
              none,
              Option.empty(),
              none));
    }
    return new Aggregate(
        node.groupingExpressions(), ScalaSeqs.seq(columns), node.child(), node.hint());
  }

  TranslatedRelation groups() {
    return TranslatedRelation.of(
        relation,
        Stream.concat(
                keys.stream().map(NamedExpression::exprId),
                functions.stream().map(AggregateExpression::resultId))
            .map(TranslatedRelation.Name::new)
            .toList());
  }

  private static @Nullable Measure measure(AggregateExpression call, TranslatedRelation input) {
    AggregateFunction function = call.aggregateFunction();
    Measure.Kind kind =
        switch (function) {
          case Count _ -> Measure.Kind.COUNT;
          case Min _ -> Measure.Kind.MIN;
          case Max _ -> Measure.Kind.MAX;
          case Sum sum when sum.child().dataType() instanceof NumericType -> Measure.Kind.SUM;
          case Average avg when avg.child().dataType() instanceof NumericType -> Measure.Kind.AVG;
          default -> null;
        };
    Enumeration.Value mode =
        switch (function) {
          case Sum sum -> sum.evalContext().evalMode();
          case Average average -> average.evalMode();
          default -> EvalMode.ANSI();
        };
    if (kind == null || mode.equals(EvalMode.TRY()) || function.children().size() != 1) {
      return null;
    }
    Expression child = function.children().head();
    var argument = input.translate(child);
    var filter = call.filter().isEmpty() ? null : input.translate(call.filter().get());
    if (argument == null || (filter == null && call.filter().isDefined())) {
      return null;
    }
    boolean countsRows =
        kind == Measure.Kind.COUNT
            && !call.isDistinct()
            && child instanceof Literal
            && !child.nullable();
    Measure measure =
        new Measure(
            kind,
            countsRows ? null : argument,
            call.isDistinct(),
            filter,
            mode.equals(EvalMode.ANSI()));
    return measure.type().equals(ExpressionTranslator.type(call.dataType())) ? measure : null;
  }
}
