package io.colstore.spark.convert.expression;

import io.colstore.engine.expression.Expression;
import io.colstore.engine.logical.Measure;
import io.colstore.engine.operator.aggregate.ExactPercentile;
import io.colstore.engine.operator.aggregate.ListAggregate;
import io.colstore.engine.operator.aggregate.Moments;
import io.colstore.engine.operator.aggregate.ValueByRank;
import io.colstore.spark.convert.ScalaSeqs;
import io.colstore.spark.convert.type.StoreTypes;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.apache.spark.sql.catalyst.expressions.AttributeReference;
import org.apache.spark.sql.catalyst.expressions.BoundReference;
import org.apache.spark.sql.catalyst.expressions.EvalMode;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateFunction;
import org.apache.spark.sql.catalyst.expressions.aggregate.AnyValue;
import org.apache.spark.sql.catalyst.expressions.aggregate.Average;
import org.apache.spark.sql.catalyst.expressions.aggregate.CentralMomentAgg;
import org.apache.spark.sql.catalyst.expressions.aggregate.CollectList;
import org.apache.spark.sql.catalyst.expressions.aggregate.Count;
import org.apache.spark.sql.catalyst.expressions.aggregate.Covariance;
import org.apache.spark.sql.catalyst.expressions.aggregate.DeclarativeAggregate;
import org.apache.spark.sql.catalyst.expressions.aggregate.First;
import org.apache.spark.sql.catalyst.expressions.aggregate.ImperativeAggregate;
import org.apache.spark.sql.catalyst.expressions.aggregate.Last;
import org.apache.spark.sql.catalyst.expressions.aggregate.Max;
import org.apache.spark.sql.catalyst.expressions.aggregate.MaxMinBy;
import org.apache.spark.sql.catalyst.expressions.aggregate.Min;
import org.apache.spark.sql.catalyst.expressions.aggregate.MinBy;
import org.apache.spark.sql.catalyst.expressions.aggregate.PearsonCorrelation;
import org.apache.spark.sql.catalyst.expressions.aggregate.Percentile;
import org.apache.spark.sql.catalyst.expressions.aggregate.Sum;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.NumericType;
import org.jspecify.annotations.Nullable;
import scala.Enumeration;

/**
 * Translates a call of an aggregate function: to a kernel if there is one, else to Spark's code.
 */
public final class MeasureTranslator {
  private final AggregateExpression call;
  private final AggregateFunction function;
  private final Function<org.apache.spark.sql.catalyst.expressions.Expression, @Nullable Expression>
      known;

  private MeasureTranslator(
      AggregateExpression call,
      Function<org.apache.spark.sql.catalyst.expressions.Expression, @Nullable Expression> known) {
    this.call = call;
    this.known = known;
    function = call.aggregateFunction();
  }

  /** The measure, or null. {@code known} is as for {@link ExpressionTranslator#translate}. */
  public static @Nullable Measure translate(
      AggregateExpression call,
      Function<org.apache.spark.sql.catalyst.expressions.Expression, @Nullable Expression> known) {
    return new MeasureTranslator(call, known).translate();
  }

  private @Nullable Measure translate() {
    var children = ScalaSeqs.list(function.children());
    List<Expression> arguments = new ArrayList<>();
    children.forEach(child -> arguments.add(ExpressionTranslator.translate(child, known)));
    Expression filter =
        call.filter().isEmpty() ? null : ExpressionTranslator.translate(call.filter().get(), known);
    if (arguments.contains(null)
        || (filter == null && call.filter().isDefined())
        || !function.deterministic()
        || (call.isDistinct() && !children.stream().allMatch(MeasureTranslator::isComparable))) {
      return null;
    }
    Measure measure = basic(arguments);
    // Spark skips some arguments for some rows. And a filtered-out row must not count as a NULL.
    boolean skips =
        arguments.size() > 1 || function instanceof First || function instanceof AnyValue;
    if (measure == null
        && !(skips && arguments.stream().anyMatch(Expression::canFail))
        && !(call.isDistinct() && filter != null)) {
      measure = kernel(arguments);
      measure = measure != null ? measure : ofSpark(arguments);
    }
    return measure == null ? null : measure.with(measure.arguments(), call.isDistinct(), filter);
  }

  private static boolean isComparable(org.apache.spark.sql.catalyst.expressions.Expression value) {
    return ExpressionTranslator.type(value.dataType()) != null;
  }

  private @Nullable Measure basic(List<Expression> arguments) {
    Measure.Kind kind =
        switch (function) {
          case Count _ when arguments.size() == 1 -> Measure.Kind.COUNT;
          case Min min when isComparable(min.child()) -> Measure.Kind.MIN;
          case Max max when isComparable(max.child()) -> Measure.Kind.MAX;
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
    if (kind == null || mode.equals(EvalMode.TRY())) {
      return null;
    }
    boolean countsRows =
        kind == Measure.Kind.COUNT
            && !call.isDistinct()
            && arguments.getFirst() instanceof Expression.Literal literal
            && literal.value() != null;
    Measure measure =
        new Measure(
            kind,
            countsRows ? null : arguments.getFirst(),
            false,
            null,
            mode.equals(EvalMode.ANSI()));
    return measure.type().equals(ExpressionTranslator.type(call.dataType())) ? measure : null;
  }

  private @Nullable Measure kernel(List<Expression> arguments) {
    return switch (function) {
      case CentralMomentAgg moments when moments.momentOrder() == 2 -> moments(moments, arguments);
      case PearsonCorrelation correlation -> moments(correlation, arguments);
      case Covariance covariance -> moments(covariance, arguments);
      case MaxMinBy by
          when isComparable(by.orderingExpr())
              && arguments.getLast().type().layout() == Type.Layout.LONG ->
          byRank(arguments.getFirst(), arguments.getLast(), by instanceof MinBy);
      case First first when !call.isDistinct() ->
          ValueByRank.firstOrLast(arguments.getFirst(), first.ignoreNulls(), false);
      case Last last when !call.isDistinct() ->
          ValueByRank.firstOrLast(arguments.getFirst(), last.ignoreNulls(), true);
      case CollectList list when list.ignoreNulls() ->
          Measure.of(
              new ListAggregate(
                  new Type.Repeated(Field.of("element", arguments.getFirst().type()), false)),
              arguments);
      case Percentile percentile
          when !percentile.reverse()
              && percentile.child().dataType() instanceof NumericType
              && arguments.getFirst().type().layout() == Type.Layout.LONG
              && percentile.percentageExpression() instanceof Literal literal
              && literal.value() instanceof Double fraction
              && arguments.getLast() instanceof Expression.Literal(Value.OfLong(long frequency), _)
              && frequency == 1 ->
          Measure.of(
              new ExactPercentile(arguments.getFirst().type(), fraction), arguments.subList(0, 1));
      default -> null;
    };
  }

  /** The result is Spark's own expression over the buffers, which are the kernel's too. */
  private @Nullable Measure moments(DeclarativeAggregate declared, List<Expression> arguments) {
    List<AttributeReference> buffers = ScalaSeqs.list(declared.aggBufferAttributes());
    Expression result =
        ExpressionTranslator.translate(
            declared.evaluateExpression(),
            node ->
                node instanceof AttributeReference buffer
                    ? new Expression.Column(buffers.indexOf(buffer), Type.Primitive.DOUBLE)
                    : null);
    return result == null
        ? null
        : Measure.of(new Moments(declared.prettyName(), arguments.size() == 2, result), arguments);
  }

  private Measure byRank(Expression value, Expression rank, boolean least) {
    return Measure.of(
        new ValueByRank(function.prettyName(), value.type(), rank.type(), least, true),
        List.of(value, rank));
  }

  /** A function may insist that some of its children are constants, so those stay in it. */
  private @Nullable Measure ofSpark(List<Expression> translated) {
    if (!(function instanceof DeclarativeAggregate || function instanceof ImperativeAggregate)
        || StoreTypes.carrier(function.dataType()) == null
        || function
            .aggBufferAttributes()
            .exists(each -> StoreTypes.carrier(each.dataType()) == null)) {
      return null;
    }
    var children =
        ScalaSeqs.<org.apache.spark.sql.catalyst.expressions.Expression>list(function.children());
    List<Expression> arguments = new ArrayList<>();
    List<DataType> types = new ArrayList<>();
    for (int i = 0; i < children.size(); i++) {
      if (!children.get(i).foldable()) {
        types.add(children.get(i).dataType());
        children.set(i, new BoundReference(arguments.size(), types.getLast(), true));
        arguments.add(translated.get(i));
      }
    }
    var bound = (AggregateFunction) function.withNewChildren(ScalaSeqs.seq(children));
    return call.isDistinct() && arguments.isEmpty()
        ? null
        : Measure.of(new CatalystAggregate(bound, types), arguments);
  }
}
