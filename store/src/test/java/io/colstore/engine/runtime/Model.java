package io.colstore.engine.runtime;

import io.colstore.engine.expression.Expression;
import io.colstore.engine.expression.ExpressionEvaluator;
import io.colstore.engine.expression.WideDecimals;
import io.colstore.engine.logical.Measure;
import io.colstore.engine.logical.Relation;
import io.colstore.memory.Kernels;
import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.read.scan.ScanPlan;
import io.colstore.store.read.scan.ScanTask;
import io.colstore.store.read.scan.TableScanner;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Computes a relation a row at a time, as simply as possible. */
final class Model {
  private final IdentityHashMap<Expression, ExpressionEvaluator> evaluators =
      new IdentityHashMap<>();

  private final IdentityHashMap<Relation, List<List<Value>>> known = new IdentityHashMap<>();

  List<List<Value>> rows(Relation relation) {
    if (!known.containsKey(relation)) {
      known.put(relation, compute(relation));
    }
    return known.get(relation);
  }

  void forget() {
    known.clear();
  }

  private List<List<Value>> compute(Relation relation) {
    return switch (relation) {
      case Relation.Scan scan -> scan(scan);
      case Relation.Filter filter ->
          rows(filter.input()).stream().filter(row -> holds(filter.condition(), row)).toList();
      case Relation.Project project ->
          rows(project.input()).stream().map(row -> values(project.columns(), row)).toList();
      case Relation.Expand expand ->
          rows(expand.input()).stream()
              .flatMap(row -> expand.projections().stream().map(each -> values(each, row)))
              .toList();
      case Relation.Join join -> join(join);
      case Relation.Aggregate aggregate -> aggregate(aggregate);
      case Relation.Union union ->
          union.inputs().stream().flatMap(input -> rows(input).stream()).toList();
      case Relation.PartialAggregate _, Relation.Input _, Relation.Unnest _, Relation.Window _ ->
          throw new IllegalArgumentException("Only the connector's tests have these.");
      case Relation.Sort sort ->
          rows(sort.input()).stream().sorted(order(sort)).limit(sort.limit()).toList();
    };
  }

  private static List<List<Value>> scan(Relation.Scan scan) {
    List<List<Value>> rows = new ArrayList<>();
    ScanTask task = ScanPlan.of(scan.snapshot(), scan.predicate()).task();
    try (TableScanner scanner =
        new TableScanner(scan.storage(), task, scan.columns(), Kernels.of(false))) {
      for (StructVector batch = scanner.next(); batch != null; batch = scanner.next()) {
        add(batch, rows);
      }
    }
    return rows;
  }

  static void add(StructVector batch, List<List<Value>> rows) {
    for (int row = 0; row < batch.size(); row++) {
      rows.add(((Value.Items) batch.get(row)).items());
    }
  }

  private Value value(Expression expression, List<Value> row) {
    if (expression instanceof Expression.Column column) {
      return row.get(column.index());
    }
    IntFunction<Vector> columns =
        index -> {
          Vector one = Vector.of(typeOf(expression, index));
          one.append(row.get(index));
          return one;
        };
    Vector result =
        evaluators.computeIfAbsent(expression, ExpressionEvaluator::of).evaluate(columns, 1);
    return new WideDecimals().stored(result, expression.type()).get(0);
  }

  private static Type typeOf(Expression expression, int index) {
    return expression instanceof Expression.Column
        ? expression.type()
        : typeOf(
            expression.children().stream()
                .filter(each -> each.columns().get(index))
                .toList()
                .get(0),
            index);
  }

  private boolean holds(Expression condition, List<Value> row) {
    return condition == null || new Value.OfLong(1).equals(value(condition, row));
  }

  private List<Value> values(List<Expression> expressions, List<Value> row) {
    return expressions.stream().map(each -> value(each, row)).toList();
  }

  private List<Value> key(List<Expression> expressions, List<Value> row) {
    return expressions.stream().map(each -> normal(each.type(), value(each, row))).toList();
  }

  static Value normal(Type type, Value value) {
    return Scalars.isFloating(type) && new Value.OfLong(-1).equals(value)
        ? new Value.OfLong(0)
        : value;
  }

  private static List<Value> concat(List<Value> left, List<Value> right) {
    return Stream.concat(left.stream(), right.stream()).toList();
  }

  private List<List<Value>> join(Relation.Join join) {
    List<Expression> leftKeys = join.keys().stream().map(Relation.Join.Key::left).toList();
    List<Expression> rightKeys = join.keys().stream().map(Relation.Join.Key::right).toList();
    Map<List<Value>, List<List<Value>>> right =
        rows(join.right()).stream().collect(Collectors.groupingBy(row -> key(rightKeys, row)));
    List<List<Value>> out = new ArrayList<>();
    for (List<Value> row : rows(join.left())) {
      List<Value> key = key(leftKeys, row);
      boolean unknown =
          IntStream.range(0, key.size())
              .anyMatch(i -> key.get(i) == null && !join.keys().get(i).nullSafe());
      List<List<Value>> pairs =
          right.getOrDefault(key, List.of()).stream()
              .map(other -> concat(row, other))
              .filter(pair -> !unknown && holds(join.residual(), pair))
              .toList();
      boolean none = pairs.isEmpty();
      out.addAll(
          switch (join.kind()) {
            case INNER -> pairs;
            case FULL_OUTER ->
                throw new IllegalArgumentException("Only the connector's tests have it.");
            case LEFT_OUTER ->
                none
                    ? List.of(concat(row, Collections.nCopies(join.right().types().size(), null)))
                    : pairs;
            case SEMI -> none ? List.of() : List.of(row);
            case ANTI -> none ? List.of(row) : List.of();
            case NULL_AWARE_ANTI ->
                right.isEmpty()
                        || (none && !unknown && !right.containsKey(Collections.singletonList(null)))
                    ? List.of(row)
                    : List.of();
            case EXISTENCE -> List.of(concat(row, List.of(new Value.OfLong(none ? 0 : 1))));
          });
    }
    return out;
  }

  private List<List<Value>> aggregate(Relation.Aggregate aggregate) {
    Map<List<Value>, List<List<Value>>> groups =
        new HashMap<>(
            rows(aggregate.input()).stream()
                .collect(Collectors.groupingBy(row -> key(aggregate.keys(), row))));
    if (aggregate.keys().isEmpty()) {
      groups.putIfAbsent(List.of(), List.of());
    }
    List<List<Value>> out = new ArrayList<>();
    groups.forEach(
        (key, rows) ->
            out.add(
                concat(
                    key, aggregate.measures().stream().map(each -> measure(each, rows)).toList())));
    return out;
  }

  private Value measure(Measure measure, List<List<Value>> rows) {
    Expression argument =
        Objects.requireNonNullElse(
            measure.argument(), new Expression.Literal(new Value.OfLong(1), Type.Primitive.INT));
    Stream<Value.Scalar> all =
        rows.stream()
            .filter(row -> holds(measure.filter(), row))
            .map(row -> measure.argument() == null ? new Value.OfLong(1) : value(argument, row))
            .map(value -> (Value.Scalar) normal(argument.type(), value))
            .filter(Objects::nonNull);
    List<Value.Scalar> values = (measure.distinct() ? all.distinct() : all).toList();
    if (values.isEmpty() && measure.kind() != Measure.Kind.COUNT) {
      return null;
    }
    return switch (measure.kind()) {
      case COUNT -> new Value.OfLong(values.size());
      case OTHER -> throw new IllegalArgumentException("Only the connector's tests have these.");
      case MIN -> Collections.min(values);
      case MAX -> Collections.max(values);
      case SUM, AVG ->
          total(measure, values, measure.kind() == Measure.Kind.AVG ? values.size() : 1);
    };
  }

  private static Value total(Measure measure, List<Value.Scalar> values, int divisor) {
    Type input = measure.argument().type();
    if (input == Type.Primitive.DOUBLE) {
      double sum = 0;
      for (Value.Scalar value : values) {
        sum += Scalars.toDouble(((Value.OfLong) value).value());
      }
      return new Value.OfLong(Scalars.fromDouble(sum / divisor));
    }
    BigInteger sum = values.stream().map(Scalars::toUnscaled).reduce(BigInteger::add).orElseThrow();
    if (measure.type() instanceof Type.Decimal result) {
      BigDecimal exact =
          new BigDecimal(sum, ((Type.Decimal) input).scale())
              .divide(BigDecimal.valueOf(divisor), result.scale(), RoundingMode.HALF_UP);
      return exact.precision() > result.precision()
          ? null
          : Scalars.fromDecimal(result, exact.unscaledValue());
    }
    return new Value.OfLong(
        measure.type() == Type.Primitive.DOUBLE
            ? Scalars.fromDouble(sum.doubleValue() / divisor)
            : sum.longValue());
  }

  private Comparator<List<Value>> order(Relation.Sort sort) {
    Comparator<List<Value>> all = (_, _) -> 0;
    for (Relation.Sort.Order order : sort.order()) {
      Comparator<Value.Scalar> values =
          order.descending() ? Comparator.reverseOrder() : Comparator.naturalOrder();
      all =
          all.thenComparing(
              row -> (Value.Scalar) normal(order.key().type(), value(order.key(), row)),
              order.nullsFirst() ? Comparator.nullsFirst(values) : Comparator.nullsLast(values));
    }
    return all;
  }
}
