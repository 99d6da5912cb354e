package io.colstore.spark.pushdown;

import io.colstore.engine.logical.Measure;
import io.colstore.engine.logical.Relation;
import io.colstore.engine.logical.WindowCode;
import io.colstore.engine.logical.WindowFunction;
import io.colstore.engine.logical.WindowFunction.Bound;
import io.colstore.engine.logical.WindowFunction.Frame;
import io.colstore.engine.logical.WindowFunction.Framed;
import io.colstore.engine.logical.WindowFunction.Pick;
import io.colstore.engine.logical.WindowFunction.Ranking;
import io.colstore.spark.convert.ScalaSeqs;
import io.colstore.spark.convert.expression.CatalystWindow;
import io.colstore.spark.convert.type.StoreTypes;
import io.colstore.store.data.type.Field;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.Add;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.CumeDist;
import org.apache.spark.sql.catalyst.expressions.CurrentRow$;
import org.apache.spark.sql.catalyst.expressions.DateAdd;
import org.apache.spark.sql.catalyst.expressions.DateSub;
import org.apache.spark.sql.catalyst.expressions.DenseRank;
import org.apache.spark.sql.catalyst.expressions.Descending$;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.FrameLessOffsetWindowFunction;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.NTile;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.expressions.NthValue;
import org.apache.spark.sql.catalyst.expressions.PercentRank;
import org.apache.spark.sql.catalyst.expressions.PlanExpression;
import org.apache.spark.sql.catalyst.expressions.PythonFuncExpression;
import org.apache.spark.sql.catalyst.expressions.Rank;
import org.apache.spark.sql.catalyst.expressions.RowFrame$;
import org.apache.spark.sql.catalyst.expressions.RowNumber;
import org.apache.spark.sql.catalyst.expressions.SortOrder;
import org.apache.spark.sql.catalyst.expressions.SpecifiedWindowFrame;
import org.apache.spark.sql.catalyst.expressions.Subtract;
import org.apache.spark.sql.catalyst.expressions.UnboundedFollowing$;
import org.apache.spark.sql.catalyst.expressions.UnboundedPreceding$;
import org.apache.spark.sql.catalyst.expressions.UnspecifiedFrame$;
import org.apache.spark.sql.catalyst.expressions.WindowExpression;
import org.apache.spark.sql.catalyst.expressions.WindowSpecDefinition;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression;
import org.apache.spark.sql.catalyst.expressions.aggregate.First;
import org.apache.spark.sql.catalyst.expressions.aggregate.Last;
import org.apache.spark.sql.catalyst.plans.logical.Window;
import org.apache.spark.sql.catalyst.types.DataTypeUtils;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DateType;
import org.apache.spark.sql.types.IntegerType;
import org.jspecify.annotations.Nullable;

/** Translates a window node. Each method gives null to decline. */
record WindowTranslator(Window node, TranslatedRelation input) {
  private static final Set<DataType> WHOLE_NUMBERS =
      Set.of(DataTypes.ByteType, DataTypes.ShortType, DataTypes.IntegerType, DataTypes.LongType);

  static @Nullable TranslatedRelation of(Window node, @Nullable TranslatedRelation input) {
    return input == null ? null : new WindowTranslator(node, input).translate();
  }

  private @Nullable TranslatedRelation translate() {
    var keys = ScalaSeqs.list(node.partitionSpec()).stream().map(input::translateKey).toList();
    var order = input.translateOrder(ScalaSeqs.list(node.orderSpec()));
    // Spark leaves an expression around a function here, such as the scale of a decimal sum.
    List<NamedExpression> columns = ScalaSeqs.list(node.windowExpressions());
    Map<WindowExpression, Attribute> calls = new LinkedHashMap<>();
    List<Expression> results =
        columns.stream().map(column -> withoutCalls((Expression) column, calls)).toList();
    List<WindowFunction> functions = new ArrayList<>();
    calls.keySet().forEach(call -> functions.add(function(call)));
    if (functions.contains(null)) {
      functions.clear();
      calls.keySet().forEach(call -> functions.add(ofSpark(call)));
    }
    var specification =
        new WindowSpecDefinition(node.partitionSpec(), node.orderSpec(), UnspecifiedFrame$.MODULE$);
    List<Attribute> read =
        ScalaSeqs.<Attribute>list(node.child().output()).stream()
            .filter(
                column ->
                    specification.references().contains(column)
                        || calls.keySet().stream()
                            .anyMatch(call -> call.references().contains(column)))
            .toList();
    var operands = input.translate(read);
    if (order == null
        || keys.stream().anyMatch(Objects::isNull)
        || functions.contains(null)
        || operands == null) {
      return null;
    }
    WindowCode code = new CatalystWindow(read, specification, List.copyOf(calls.keySet()));
    TranslatedRelation window =
        input.adding(
            new Relation.Window(input.relation(), keys, order, functions, code, operands),
            List.copyOf(calls.values()));
    Relation selected =
        window.select(
            Stream.concat(ScalaSeqs.list(node.child().output()).stream(), results.stream())
                .toList());
    return selected == null ? null : TranslatedRelation.of(selected, node);
  }

  private static Expression withoutCalls(Expression part, Map<WindowExpression, Attribute> calls) {
    return part instanceof WindowExpression call
        ? calls.computeIfAbsent(
            call,
            _ -> DataTypeUtils.toAttribute(DataTypes.createStructField("", call.dataType(), true)))
        : part.mapChildren(child -> withoutCalls(child, calls));
  }

  private static @Nullable WindowFunction ofSpark(WindowExpression call) {
    Field result = StoreTypes.carrier(call.dataType());
    return result == null
            || !call.deterministic()
            || call.exists(
                part -> part instanceof PlanExpression<?> || part instanceof PythonFuncExpression)
        ? null
        : new WindowFunction.Other(call.windowFunction().prettyName(), result.type());
  }

  private @Nullable WindowFunction function(WindowExpression call) {
    Frame frame =
        call.windowSpec().frameSpecification() instanceof SpecifiedWindowFrame given
            ? frame(given)
            : null;
    return switch (call.windowFunction()) {
      case RowNumber _ -> new Ranking(Ranking.Kind.ROW_NUMBER, 0);
      case Rank _ -> new Ranking(Ranking.Kind.RANK, 0);
      case DenseRank _ -> new Ranking(Ranking.Kind.DENSE_RANK, 0);
      case PercentRank _ -> new Ranking(Ranking.Kind.PERCENT_RANK, 0);
      case CumeDist _ -> new Ranking(Ranking.Kind.CUME_DIST, 0);
      case NTile tile when tile.buckets().eval(null) instanceof Integer buckets ->
          new Ranking(Ranking.Kind.NTILE, buckets);
      case FrameLessOffsetWindowFunction shift -> shift(shift);
      case NthValue nth when nth.offset().eval(null) instanceof Integer place ->
          pick(nth.input(), place, nth.ignoreNulls(), frame, null);
      case AggregateExpression aggregate
          when !aggregate.isDistinct() && aggregate.filter().isEmpty() ->
          aggregate(aggregate, frame);
      default -> null;
    };
  }

  /** LAG or LEAD counts its way through the rows before the present one, or after it. */
  private @Nullable WindowFunction shift(FrameLessOffsetWindowFunction shift) {
    if (!(shift.offset().eval(null) instanceof Integer offset) || offset == 0) {
      return null;
    }
    Frame frame =
        offset < 0
            ? new Frame(new Bound.Unbounded(), new Bound.Rows(-1))
            : new Frame(new Bound.Rows(1), new Bound.Unbounded());
    // Its method `default` has no name in Java.
    Expression otherwise = shift.children().last();
    // Spark has one way for a constant here and another for a column, which differ at the edges.
    return otherwise.foldable() || !shift.ignoreNulls()
        ? pick(shift.input(), offset, shift.ignoreNulls(), frame, otherwise)
        : null;
  }

  private @Nullable WindowFunction pick(
      Expression of,
      int nth,
      boolean ignoreNulls,
      @Nullable Frame frame,
      @Nullable Expression otherwise) {
    var value = input.translate(of);
    // Spark computes these for some rows only.
    if (value == null || value.canFail() || frame == null) {
      return null;
    }
    var missing =
        otherwise == null || (otherwise instanceof Literal literal && literal.value() == null)
            ? new io.colstore.engine.expression.Expression.Literal(null, value.type())
            : input.translate(otherwise);
    return missing == null || missing.canFail()
        ? null
        : new Pick(value, nth, ignoreNulls, frame, missing);
  }

  private @Nullable WindowFunction aggregate(AggregateExpression call, @Nullable Frame frame) {
    return switch (call.aggregateFunction()) {
      case First first -> pick(first.child(), 1, first.ignoreNulls(), frame, null);
      case Last last -> pick(last.child(), -1, last.ignoreNulls(), frame, null);
      default -> {
        Measure measure = input.translateMeasure(call);
        yield measure == null || frame == null || (frame.isRunning() && measure.function() != null)
            ? null
            : new Framed(measure, frame);
      }
    };
  }

  private @Nullable Frame frame(SpecifiedWindowFrame frame) {
    boolean rows = frame.frameType() instanceof RowFrame$;
    Bound from = bound(frame.lower(), rows);
    Bound to = bound(frame.upper(), rows);
    return from == null || to == null ? null : new Frame(from, to);
  }

  private @Nullable Bound bound(Expression bound, boolean rows) {
    return switch (bound) {
      case UnboundedPreceding$ _, UnboundedFollowing$ _ -> new Bound.Unbounded();
      case CurrentRow$ _ -> rows ? new Bound.Rows(0) : new Bound.Peers();
      case Literal literal when rows && literal.value() instanceof Integer offset ->
          new Bound.Rows(offset);
      case Literal literal when !rows && literal.value() != null -> limit(literal);
      default -> null;
    };
  }

  /** The bound of a range on a date or an integer. */
  private @Nullable Bound limit(Literal offset) {
    SortOrder by = node.orderSpec().head();
    boolean down = by.direction() instanceof Descending$;
    Expression limit =
        switch (by.child().dataType()) {
          case DateType _ when offset.dataType() instanceof IntegerType ->
              down ? new DateSub(by.child(), offset) : new DateAdd(by.child(), offset);
          case DataType type when WHOLE_NUMBERS.contains(type) && type.equals(offset.dataType()) ->
              down ? new Subtract(by.child(), offset) : new Add(by.child(), offset);
          default -> null;
        };
    var translated = limit == null ? null : input.translate(limit);
    return translated == null ? null : new Bound.Key(translated);
  }
}
