package io.colstore.spark.scan;

import io.colstore.spark.expression.ExpressionTranslator;
import io.colstore.spark.type.SparkTypes;
import io.colstore.store.expression.Expression;
import io.colstore.store.predicate.Statistics;
import io.colstore.store.relation.Measure;
import io.colstore.store.relation.Relation;
import io.colstore.store.type.Field;
import io.colstore.store.type.Type;
import io.colstore.store.type.Value;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.connector.expressions.NamedReference;
import org.apache.spark.sql.connector.expressions.NullOrdering;
import org.apache.spark.sql.connector.expressions.SortDirection;
import org.apache.spark.sql.connector.expressions.SortOrder;
import org.apache.spark.sql.connector.expressions.aggregate.AggregateFunc;
import org.apache.spark.sql.connector.expressions.aggregate.Aggregation;
import org.apache.spark.sql.connector.expressions.aggregate.Avg;
import org.apache.spark.sql.connector.expressions.aggregate.Count;
import org.apache.spark.sql.connector.expressions.aggregate.CountStar;
import org.apache.spark.sql.connector.expressions.aggregate.Max;
import org.apache.spark.sql.connector.expressions.aggregate.Min;
import org.apache.spark.sql.connector.expressions.aggregate.Sum;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Turns the aggregates and top-N that Spark offers a data source into queries on plain columns. */
final class ColumnQueries {
  /** The digits that Spark adds to a decimal's for its sum. */
  private static final int SUM_DIGITS = 10;

  private final TableRead read;

  ColumnQueries(TableRead read) {
    this.read = read;
  }

  /** The columns that an aggregation reads. */
  static Set<String> columnsOf(Aggregation aggregation) {
    return Stream.concat(
            Arrays.stream(aggregation.groupByExpressions()),
            Arrays.stream(aggregation.aggregateExpressions()))
        .flatMap(expression -> Arrays.stream(expression.references()))
        .map(reference -> reference.fieldNames()[0])
        .collect(Collectors.toSet());
  }

  @Nullable QueryScan aggregate(Aggregation aggregation) {
    if (!hasPlainColumns()) {
      return null;
    }
    List<Expression> keys = new ArrayList<>();
    List<Measure> measures = new ArrayList<>();
    StructType schema = new StructType();
    for (var key : aggregation.groupByExpressions()) {
      Expression.Column column = column(key);
      if (column == null) {
        return null;
      }
      keys.add(column);
      schema = schema.add(read.schema().fields()[column.index()]);
    }
    for (AggregateFunc function : aggregation.aggregateExpressions()) {
      Measure measure = measure(function);
      if (measure == null) {
        return null;
      }
      measures.add(measure);
      schema = schema.add(function.describe(), sparkType(measure));
    }
    return QueryScan.of(
        read, new Relation.Aggregate(read.relation(read.columns()), keys, measures), schema);
  }

  @Nullable QueryScan top(List<SortOrder> orders, long limit) {
    List<Relation.Sort.Order> keys = new ArrayList<>();
    for (SortOrder order : orders) {
      Expression.Column column = column(order.expression());
      if (column == null || !hasPlainColumns()) {
        return null;
      }
      keys.add(
          new Relation.Sort.Order(
              column,
              order.direction() == SortDirection.DESCENDING,
              order.nullOrdering() == NullOrdering.NULLS_FIRST));
    }
    return QueryScan.of(
        read, new Relation.Sort(read.relation(read.columns()), keys, limit), read.schema());
  }

  private boolean hasPlainColumns() {
    return read.columns().stream()
        .allMatch(
            field -> field.id() > 0 && ExpressionTranslator.type(SparkTypes.of(field)) != null);
  }

  private @Nullable Measure measure(AggregateFunc function) {
    if (function instanceof CountStar) {
      return new Measure(Measure.Kind.COUNT, null, false, null, true);
    }
    Expression.Column column =
        function.children().length == 1 ? column(function.children()[0]) : null;
    if (column == null) {
      return null;
    }
    return switch (function) {
      case Count count -> new Measure(Measure.Kind.COUNT, column, count.isDistinct(), null, true);
      case Min _ -> new Measure(Measure.Kind.MIN, column, false, null, true);
      case Max _ -> new Measure(Measure.Kind.MAX, column, false, null, true);
      case Sum sum when cannotOverflow(column) ->
          new Measure(Measure.Kind.SUM, column, sum.isDistinct(), null, true);
      case Avg avg when column.type() == Type.Primitive.BIGINT || cannotOverflow(column) ->
          new Measure(Measure.Kind.AVG, column, avg.isDistinct(), null, true);
      default -> null;
    };
  }

  /**
   * Spark offers {@code sum} and {@code try_sum} alike, so no overflow could be handled rightly.
   */
  private boolean cannotOverflow(Expression.Column column) {
    long rows = read.plan().rows();
    return switch (column.type()) {
      case Type.Primitive.FLOAT, Type.Primitive.DOUBLE -> true;
      case Type.Primitive.TINYINT, Type.Primitive.SMALLINT, Type.Primitive.INT -> rows < 1L << 32;
      case Type.Decimal(int precision, int scale) ->
          // An average keeps four more digits after the point, which must fit as well.
          precision + SUM_DIGITS <= Type.Decimal.MAX_DIGITS && rows < Math.pow(10, SUM_DIGITS);
      case Type.Primitive.BIGINT -> {
        Statistics known = read.plan().statistics(read.columns().get(column.index()));
        yield known != null
            && known.min() instanceof Value.OfLong(long min)
            && known.max() instanceof Value.OfLong(long max)
            && Math.max(-(double) min, (double) max) * rows < 0x1p62;
      }
      default -> false;
    };
  }

  private DataType sparkType(Measure measure) {
    return measure.argument() instanceof Expression.Column column
            && (measure.kind() == Measure.Kind.MIN || measure.kind() == Measure.Kind.MAX)
        ? read.schema().fields()[column.index()].dataType()
        : SparkTypes.of(Field.of("", measure.type()));
  }

  private Expression.@Nullable Column column(
      org.apache.spark.sql.connector.expressions.Expression expression) {
    if (expression instanceof NamedReference reference && reference.fieldNames().length == 1) {
      int index = Arrays.asList(read.schema().fieldNames()).indexOf(reference.fieldNames()[0]);
      return index < 0 ? null : new Expression.Column(index, read.columns().get(index).type());
    }
    return null;
  }
}
