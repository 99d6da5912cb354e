package io.colstore.spark.pushdown;

import io.colstore.engine.logical.Measure;
import io.colstore.engine.logical.Relation;
import io.colstore.spark.convert.ScalaSeqs;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression;
import org.apache.spark.sql.catalyst.planning.PhysicalAggregation;
import org.apache.spark.sql.catalyst.plans.logical.Aggregate;
import org.apache.spark.sql.catalyst.plans.logical.Sort;
import org.apache.spark.sql.catalyst.plans.logical.Window;
import org.jspecify.annotations.Nullable;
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
      measures.add(input.translateMeasure(function));
    }
    // People sort the rows for first and collect_list, and Spark mostly keeps that order.
    return groups.contains(null)
            || measures.contains(null)
            || (measures.stream().anyMatch(measure -> measure.function() != null)
                && aggregate.child().exists(node -> node instanceof Sort || node instanceof Window))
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
}
