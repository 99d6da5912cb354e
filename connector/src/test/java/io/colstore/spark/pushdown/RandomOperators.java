package io.colstore.spark.pushdown;

import static io.colstore.spark.pushdown.RandomQuery.both;

import io.colstore.spark.pushdown.RandomQuery.Input;
import io.colstore.spark.pushdown.Selection.Column;
import io.colstore.spark.pushdown.Selection.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The operators of a {@link RandomQuery}. To add one, write a method that makes a selection from
 * any input, and add it to the list below. Its rows must not depend on the plan or on the order of
 * its input.
 */
record RandomOperators(RandomQuery query) {
  /** One that is listed several times is chosen more often. */
  static final List<BiFunction<RandomOperators, Input, Selection>> ALL =
      List.of(
          RandomOperators::project,
          RandomOperators::project,
          RandomOperators::filter,
          RandomOperators::filter,
          RandomOperators::filter,
          RandomOperators::join,
          RandomOperators::join,
          RandomOperators::join,
          RandomOperators::join,
          RandomOperators::join,
          RandomOperators::join,
          RandomOperators::aggregate,
          RandomOperators::aggregate,
          RandomOperators::aggregate,
          RandomOperators::aggregate,
          RandomOperators::groupingSets,
          RandomOperators::distinct,
          RandomOperators::sort,
          RandomOperators::top,
          RandomOperators::limit,
          RandomOperators::countOfOpenRows,
          RandomOperators::setOperation,
          RandomOperators::setOperation,
          RandomOperators::window,
          RandomOperators::window,
          RandomOperators::window,
          RandomOperators::explode);

  private static final List<Column> RANKINGS =
      List.of(
          new Column("rank()", Kind.SMALL),
          new Column("dense_rank()", Kind.SMALL),
          new Column("row_number()", Kind.SMALL),
          new Column("ntile(7)", Kind.SMALL),
          new Column("percent_rank()", Kind.RATIO),
          new Column("cume_dist()", Kind.RATIO));
  private static final List<String> SHIFTS =
      List.of("lag(%s)", "lead(%s, 2)", "lag(%s, -3)", "lag(%1$s, 2, %1$s)");
  private static final List<String> PICKS =
      List.of("first_value(%s)", "last_value(%s)", "nth_value(%s, 3)");
  private static final List<String> ROW_FRAMES =
      List.of(
          "UNBOUNDED PRECEDING AND CURRENT ROW",
          "UNBOUNDED PRECEDING AND 2 PRECEDING",
          "UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING",
          "2 PRECEDING AND 1 FOLLOWING",
          "1 FOLLOWING AND 3 FOLLOWING");
  private static final List<String> RANGE_FRAMES =
      List.of(
          "UNBOUNDED PRECEDING AND 1 FOLLOWING",
          "2 PRECEDING AND CURRENT ROW",
          "1 FOLLOWING AND 200 FOLLOWING");

  /** A join that could give more rows gets a side with unique keys. */
  private static final long MAX_ROWS = 20_000;

  private Selection project(Input input) {
    return query.select(
        query.some(2, 5, query.correlated(input.columns())::value),
        "FROM " + input.from(),
        input.most());
  }

  private Selection filter(Input input) {
    RandomScalars scalars = query.correlated(input.columns());
    String condition = scalars.condition() + (oneIn(4) ? " AND " + scalars.condition() : "");
    return query.select(
        outputs(input.columns()),
        "FROM %s WHERE %s".formatted(input.from(), condition),
        input.most());
  }

  private Selection join(Input input) {
    Input other = query.other();
    boolean swap = oneIn(3);
    Input left = swap ? other : input;
    Input right = swap ? input : other;
    String kind =
        query.pick(
            List.of("", "", "", "", "LEFT", "LEFT", "LEFT", "RIGHT", "FULL", "SEMI", "ANTI"));
    List<String> on = new ArrayList<>();
    long most = (left.most() + 1) * (right.most() + 1);
    if (most > MAX_ROWS || oneIn(4)) {
      if (right.columns().stream().noneMatch(Column::unique)) {
        right = query.alias(byKey(right));
      }
      Column key = query.pick(right.columns().stream().filter(Column::unique).toList());
      Column match =
          left.columns().stream()
              .filter(column -> column.unique() && column.kind() == key.kind() && !oneIn(3))
              .findFirst()
              .orElseGet(() -> query.plain(left.columns()).value(key.kind()));
      on.add(match.sql() + " = " + key.sql());
      most = left.most() + right.most();
    }
    if (on.isEmpty() ? !oneIn(10) : oneIn(8)) {
      do {
        on.add(query.equality(query.scalars(left.columns()), query.scalars(right.columns())));
      } while (oneIn(8));
    }
    List<Column> all = both(left.columns(), right.columns());
    if (oneIn(3)) {
      on.add(query.scalars(all).condition());
    }
    boolean filters = kind.equals("SEMI") || kind.equals("ANTI");
    List<Column> visible = filters ? left.columns() : repeated(all);
    return query.select(
        outputs(visible),
        "FROM %s %s JOIN %s ON %s%s"
            .formatted(
                left.from(),
                kind,
                right.from(),
                on.isEmpty() ? "true" : String.join(" AND ", on),
                where(visible)),
        filters ? left.most() : most);
  }

  private Selection byKey(Input input) {
    RandomScalars scalars = query.plain(input.columns());
    Column key = scalars.value(Kind.SMALL);
    return query.select(
        both(List.of(new Column(key.sql(), key.kind(), true)), query.some(1, 3, scalars::measure)),
        "FROM %s GROUP BY 1".formatted(input.from()),
        input.most());
  }

  private Selection aggregate(Input input) {
    RandomScalars scalars = query.scalars(input.columns());
    List<Column> keys = oneIn(5) ? List.of() : query.some(1, 2, scalars::value);
    List<Column> values = new ArrayList<>();
    keys.forEach(key -> values.add(new Column(key.sql(), key.kind(), keys.size() == 1)));
    List<Column> measures = query.some(1, 3, scalars::measure);
    values.addAll(measures);
    if (oneIn(4)) {
      values.add(query.scalars(measures).value());
    }
    String by =
        IntStream.rangeClosed(1, keys.size())
            .mapToObj(String::valueOf)
            .collect(Collectors.joining(", "));
    String having =
        oneIn(6) ? " HAVING " + query.plain(List.of(scalars.without().measure())).condition() : "";
    return query.select(
        values,
        "FROM "
            + input.from()
            + where(input.columns())
            + (keys.isEmpty() ? "" : " GROUP BY " + by)
            + having,
        keys.isEmpty() ? 1 : input.most());
  }

  private Selection groupingSets(Input input) {
    List<Column> keys =
        query.some(2, 2, () -> query.pick(input.columns())).stream().distinct().toList();
    String sets =
        query
            .pick(List.of("ROLLUP (%s)", "CUBE (%s)", "GROUPING SETS ((%1$s), (), (%1$s))"))
            .formatted(list(keys));
    List<Column> values =
        both(
            both(repeated(keys), List.of(new Column("grouping_id()", Kind.SMALL))),
            query.some(1, 2, query.scalars(input.columns())::measure));
    return query.select(
        values, "FROM %s GROUP BY %s".formatted(input.from(), sets), 3 * input.most() + 1);
  }

  private Selection distinct(Input input) {
    return query.select(
        "SELECT DISTINCT",
        query.some(1, 3, query.scalars(input.columns())::value),
        "FROM " + input.from(),
        input.most());
  }

  private Selection sort(Input input) {
    Column key = query.pick(input.columns());
    return query.select(
        outputs(input.columns()),
        "FROM %s %s BY %s"
            .formatted(
                input.from(),
                query.pick(List.of("ORDER", "ORDER", "SORT", "DISTRIBUTE")),
                key.sql()),
        input.most());
  }

  /** Rows that tie differ only in columns that are left out. */
  private Selection top(Input input) {
    List<Column> kept = query.some(1, 4, () -> query.pick(input.columns()));
    int count = query.pick(List.of(1, 3, 7, 20, 300));
    return query.select(
        outputs(kept),
        "FROM %s%s LIMIT %s%s"
            .formatted(input.from(), query.orderBy(kept), count, oneIn(4) ? " OFFSET 2" : ""),
        Math.min(count, input.most()));
  }

  /** A limit that keeps all rows, or one that keeps any rows, of which only the number shows. */
  private Selection limit(Input input) {
    if (oneIn(2)) {
      return query.select(
          outputs(input.columns()),
          "FROM %s LIMIT %s".formatted(input.from(), input.most()),
          input.most());
    }
    RandomScalars constants = query.scalars(List.of(new Column("1", Kind.SMALL)));
    return query.select(
        query.some(1, 3, constants::value),
        "FROM %s %s"
            .formatted(
                input.from(),
                query.pick(
                    List.of("LIMIT 0", "LIMIT 1", "LIMIT 9", "LIMIT 4 OFFSET 3", "OFFSET 2"))),
        input.most());
  }

  /** Groups rows whose values are open, and counts them. That loses some if they are made twice. */
  private Selection countOfOpenRows(Input input) {
    RandomScalars scalars = query.plain(input.columns());
    String from = "FROM " + input.from();
    Input open =
        query.alias(
            switch (query.random.nextInt(3)) {
              case 0 -> query.select(input.columns(), from + " LIMIT 9", 9);
              case 1 ->
                  query.select(
                      input.columns(),
                      from + query.orderBy(List.of(query.pick(input.columns()))) + " LIMIT 9",
                      9);
              default ->
                  query.select(
                      List.of(
                          scalars.value(),
                          new Column(
                              "sum(%s / 10)".formatted(scalars.value(Kind.SMALL).sql()),
                              Kind.RATIO)),
                      from + " GROUP BY 1",
                      input.most());
            });
    String groups =
        "SELECT count(*) n, count(DISTINCT %s) d, count(%s) v FROM %s GROUP BY %s"
            .formatted(
                query.pick(open.columns()).sql(),
                query.pick(open.columns()).sql(),
                open.from(),
                query.pick(open.columns()).sql());
    return query.select(
        List.of(new Column("sum(n)", Kind.SMALL)),
        "FROM (%s) WHERE d <= n AND v <= n".formatted(groups),
        1);
  }

  private Selection setOperation(Input input) {
    Input other = query.other();
    List<Column> left = repeated(query.some(1, 3, query.scalars(input.columns())::value));
    RandomScalars scalars = query.scalars(other.columns());
    List<Column> right = left.stream().map(column -> scalars.value(column.kind())).toList();
    String operator =
        query.pick(
            List.of(
                "UNION ALL",
                "UNION ALL",
                "UNION",
                "INTERSECT",
                "EXCEPT",
                "INTERSECT ALL",
                "EXCEPT ALL"));
    return query.select(
        left,
        "FROM %s %s SELECT %s FROM %s".formatted(input.from(), operator, list(right), other.from()),
        input.most() + other.most());
  }

  /** Rows that tie are alike in all that is kept, and in all that a frame of rows reads. */
  private Selection window(Input input) {
    List<Column> kept = query.some(1, 3, () -> query.pick(input.columns()));
    String partition = oneIn(4) ? "" : "PARTITION BY " + query.pick(kept).sql();
    String order = partition + query.orderBy(kept);
    Column function = windowFunction(input, kept, partition, order);
    return query.select(both(kept, List.of(function)), "FROM " + input.from(), input.most());
  }

  private Column windowFunction(Input input, List<Column> kept, String partition, String order) {
    Column value = query.pick(kept);
    Column measure = query.plain(kept).windowMeasure();
    // Spark takes quadratic time over a range.
    boolean ranges =
        input.most() <= 1000 && (value.kind() == Kind.SMALL || value.kind() == Kind.DATE);
    String rows = " ROWS BETWEEN " + query.pick(ROW_FRAMES);
    String nulls = query.pick(List.of("", " IGNORE NULLS"));
    return switch (query.random.nextInt(8)) {
      case 0, 1 -> over(query.pick(RANKINGS), order);
      case 2 ->
          over(new Column(query.pick(SHIFTS).formatted(value.sql()) + nulls, value.kind()), order);
      case 3 ->
          over(
              new Column(query.pick(PICKS).formatted(value.sql()) + nulls, value.kind()),
              order + rows);
      case 4 -> over(measure, order + rows);
      case 5 -> over(query.plain(input.columns()).windowMeasure(), oneIn(2) ? partition : order);
      default ->
          over(
              measure,
              ranges
                  ? partition
                      + query.orderBy(List.of(value))
                      + " RANGE BETWEEN "
                      + query.pick(RANGE_FRAMES)
                  : partition);
    };
  }

  private static Column over(Column function, String window) {
    return new Column("%s OVER (%s)".formatted(function.sql(), window), function.kind());
  }

  private Selection explode(Input input) {
    RandomScalars scalars = query.plain(input.columns());
    Column element = new Column(query.name("e"), scalars.kind());
    String array =
        "if(%s, array(%s), NULL)"
            .formatted(
                scalars.condition(), list(query.some(1, 2, () -> scalars.value(element.kind()))));
    return query.select(
        both(outputs(repeated(input.columns())), List.of(element)),
        "FROM %s LATERAL VIEW %s explode(%s) AS %s"
            .formatted(input.from(), query.pick(List.of("", "OUTER")), array, element.sql()),
        2 * input.most());
  }

  /** Some of the columns, and perhaps an expression. */
  private List<Column> outputs(List<Column> columns) {
    return both(
        query.some(2, 5, () -> query.pick(columns)).stream().distinct().toList(),
        query.some(0, 1, query.scalars(columns)::value));
  }

  private String where(List<Column> columns) {
    return oneIn(5) ? " WHERE " + query.correlated(columns).condition() : "";
  }

  /** The same columns where a row may come several times. */
  private static List<Column> repeated(List<Column> columns) {
    return columns.stream().map(column -> new Column(column.sql(), column.kind())).toList();
  }

  private static String list(List<Column> columns) {
    return columns.stream().map(Column::sql).collect(Collectors.joining(", "));
  }

  private boolean oneIn(int count) {
    return query.random.nextInt(count) == 0;
  }
}
