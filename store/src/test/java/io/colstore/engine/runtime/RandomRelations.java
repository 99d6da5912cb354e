package io.colstore.engine.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.colstore.engine.expression.BooleanLogic;
import io.colstore.engine.expression.Call;
import io.colstore.engine.expression.Comparison;
import io.colstore.engine.expression.Expression;
import io.colstore.engine.logical.Measure;
import io.colstore.engine.logical.Relation;
import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.testing.TestTable;
import java.math.BigInteger;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Random tables, and random relations over them whose results have one right answer. */
final class RandomRelations {
  private static final Type BOOLEAN = Type.Primitive.BOOLEAN;
  private static final Type.Decimal WIDE = new Type.Decimal(30, 2);
  private static final double[] DOUBLES = {0.0, -0.0, Double.NaN, 1.5, -2, 8};
  private static final List<Field> COLUMNS =
      List.of(
          Field.of("k", Type.Primitive.BIGINT),
          Field.of("far", Type.Primitive.BIGINT),
          Field.of("n", Type.Primitive.INT),
          Field.of("s", Type.Primitive.STRING),
          Field.of("d", Type.Primitive.DOUBLE),
          Field.of("m", new Type.Decimal(7, 2)),
          Field.of("w", WIDE));

  private final Random random;
  final Model model = new Model();
  final List<TestTable> tables = new ArrayList<>();

  RandomRelations(Path directory, long seed) {
    random = new Random(seed);
    for (int rows : new int[] {0, 30, 700, 2000, 5500}) {
      tables.add(table(directory.resolve("t" + rows), rows));
    }
  }

  private TestTable table(Path directory, int rows) {
    List<String> properties = new ArrayList<>(List.of("deltaRows=50", "segmentRows=4500"));
    if (rows > 1000 || random.nextBoolean()) {
      properties.add("sortKey=k");
    }
    TestTable table = new TestTable(directory).create(COLUMNS, properties.toArray(String[]::new));
    if (random.nextBoolean()) {
      table.alter(definition -> definition.withIndex("by_far", "far"));
    }
    int nullsIn = random.nextBoolean() ? 20 : Integer.MAX_VALUE;
    for (int count : new int[] {rows - rows / 8, rows / 8, random.nextInt(2) * Math.min(rows, 9)}) {
      if (count > 0) {
        table.append(Stream.generate(() -> row(nullsIn)).limit(count).toList());
      }
    }
    if (random.nextBoolean()) {
      table.begin().deleteWhere(table.between("k", 100, 180)).commit();
    }
    return table;
  }

  private List<Object> row(int nullsIn) {
    BigInteger wide =
        BigInteger.valueOf(random.nextInt(-2000, 2000)).shiftLeft(random.nextInt(2) * 70);
    return Stream.<Object>of(
            (long) random.nextInt(6000),
            random.nextInt(-3000, 3000) * 0x1234_5678_9ABCL,
            (long) random.nextInt(-3, 9),
            "text " + random.nextInt(40) + "!".repeat(random.nextInt(2) * 9),
            Scalars.fromDouble(DOUBLES[random.nextInt(DOUBLES.length)]),
            (long) random.nextInt(-9999, 9999),
            Scalars.fromDecimal(WIDE, wide))
        .map(value -> random.nextInt(nullsIn) == 0 ? null : value)
        .toList();
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private static List<Expression> columns(List<Type> types) {
    return IntStream.range(0, types.size())
        .<Expression>mapToObj(i -> new Expression.Column(i, types.get(i)))
        .toList();
  }

  /** The first column, which is often the sort key, is the likeliest. */
  private Expression column(List<Type> types) {
    return random.nextInt(3) == 0 ? columns(types).getFirst() : pick(columns(types));
  }

  Relation relation(int depth) {
    if (depth == 0) {
      return scan();
    }
    Relation input = relation(random.nextInt(4) == 0 ? 0 : depth - 1);
    List<Type> types = input.types();
    return switch (random.nextInt(11)) {
      case 0 -> new Relation.Filter(input, condition(types));
      case 1 ->
          new Relation.Project(
              input, List.of(column(types), condition(types), column(types), column(types)));
      case 2, 3, 4 -> aggregate(input);
      case 5 -> sort(input);
      case 6 -> aggregate(expand(input));
      default -> join(input, random.nextInt(8) == 0 ? input : relation(random.nextInt(depth)));
    };
  }

  private Relation scan() {
    TestTable table = tables.get(Math.max(random.nextInt(tables.size()), random.nextInt(3)));
    int from = random.nextInt(3000);
    Predicate predicate =
        switch (random.nextInt(4)) {
          case 0 -> table.between("k", from, from + random.nextInt(5000));
          case 1 -> table.between("n", 0, random.nextInt(3));
          default -> Predicate.TRUE;
        };
    Snapshot snapshot = table.table.latest();
    return new Relation.Scan(
        "t" + tables.indexOf(table),
        table.table.storage(),
        snapshot,
        snapshot.definition().schema().columns(),
        predicate);
  }

  private Expression condition(List<Type> types) {
    Expression column = random.nextBoolean() ? column(types) : columns(types).getLast();
    if (types.contains(Type.Primitive.STRING) && random.nextInt(3) == 0) {
      Expression text = columns(types).get(types.lastIndexOf(Type.Primitive.STRING));
      Expression middle =
          new Expression.Literal(new Value.OfBytes("text 2".getBytes(UTF_8)), text.type());
      return Call.of(
          BooleanLogic.OR,
          BOOLEAN,
          Call.of(Comparison.LESS, BOOLEAN, text, middle),
          Call.of(BooleanLogic.IS_NULL, BOOLEAN, random.nextBoolean() ? text : column));
    }
    Expression other =
        pick(columns(types).stream().filter(c -> c.type().equals(column.type())).toList());
    return Call.of(Comparison.LESS_OR_EQUAL, BOOLEAN, other, column);
  }

  private Relation aggregate(Relation input) {
    List<Type> types = input.types();
    List<Measure> measures = new ArrayList<>();
    boolean plain = random.nextBoolean();
    for (int i = random.nextInt(1, 4); i > 0; i--) {
      Expression argument = column(types);
      Type type = argument.type();
      // Sums of doubles must not depend on their order.
      boolean adds = type instanceof Type.Decimal || type == Type.Primitive.INT;
      Measure.Kind kind = pick(List.copyOf(EnumSet.range(Measure.Kind.COUNT, Measure.Kind.AVG)));
      if (!adds && (kind == Measure.Kind.AVG || kind == Measure.Kind.SUM)) {
        kind = type == Type.Primitive.BIGINT ? Measure.Kind.SUM : Measure.Kind.COUNT;
      }
      boolean star = kind == Measure.Kind.COUNT && random.nextBoolean();
      measures.add(
          new Measure(
              kind,
              star ? null : argument,
              !plain && !star && random.nextBoolean(),
              !plain && random.nextBoolean() ? condition(types) : null,
              false));
    }
    List<Expression> keys = Stream.generate(() -> column(types)).limit(random.nextInt(4)).toList();
    return new Relation.Aggregate(input, keys, measures);
  }

  private Relation sort(Relation input) {
    List<Relation.Sort.Order> order =
        Stream.concat(Stream.of(column(input.types())), columns(input.types()).stream())
            .map(key -> new Relation.Sort.Order(key, random.nextBoolean(), random.nextBoolean()))
            .toList();
    return new Relation.Sort(
        input, order, pick(List.of(0L, 1L, 10L, 3000L, Relation.Sort.NO_LIMIT)));
  }

  private Relation join(Relation left, Relation right) {
    Relation.Join.Kind kind =
        random.nextBoolean()
            ? Relation.Join.Kind.INNER
            : pick(List.copyOf(EnumSet.complementOf(EnumSet.of(Relation.Join.Kind.FULL_OUTER))));
    boolean notIn = kind == Relation.Join.Kind.NULL_AWARE_ANTI;
    List<Relation.Join.Key> keys = new ArrayList<>();
    for (int i = notIn ? 1 : random.nextInt(1, 3); i > 0; i--) {
      Expression key = column(left.types());
      List<Expression> fitting =
          columns(right.types()).stream().filter(each -> each.type().equals(key.type())).toList();
      if (!fitting.isEmpty()) {
        Expression other = fitting.get(Math.min(key.columns().nextSetBit(0), fitting.size() - 1));
        keys.add(new Relation.Join.Key(key, other, !notIn && random.nextInt(6) == 0));
      }
    }
    if (notIn && keys.isEmpty()) {
      return left;
    }
    List<Type> both = Stream.concat(left.types().stream(), right.types().stream()).toList();
    Relation.Join join =
        new Relation.Join(
            kind, left, right, keys, !notIn && random.nextInt(3) == 0 ? condition(both) : null);
    return pairs(join) > 15_000 ? left : join;
  }

  /** How many pairs of rows have equal keys. */
  private long pairs(Relation.Join join) {
    Map<List<Value>, Long> left = counts(join.left(), join.keys().stream().map(key -> key.left()));
    return counts(join.right(), join.keys().stream().map(key -> key.right())).entrySet().stream()
        .mapToLong(each -> each.getValue() * left.getOrDefault(each.getKey(), 0L))
        .sum();
  }

  private Map<List<Value>, Long> counts(Relation side, Stream<Expression> keys) {
    return model.rows(new Relation.Project(side, keys.toList())).stream()
        .collect(Collectors.groupingBy(key -> key, Collectors.counting()));
  }

  /** Each copy has NULL or another column of the type in place of some columns. */
  private Relation expand(Relation input) {
    List<Expression> columns = columns(input.types());
    UnaryOperator<Expression> vary =
        column ->
            switch (random.nextInt(6)) {
              case 0, 1 -> new Expression.Literal(null, column.type());
              case 2 ->
                  pick(
                      columns.stream()
                          .filter(other -> other.type().equals(column.type()))
                          .toList());
              default -> column;
            };
    return new Relation.Expand(
        input,
        Stream.generate(() -> columns.stream().map(vary).toList())
            .limit(random.nextInt(1, 4))
            .toList());
  }
}
