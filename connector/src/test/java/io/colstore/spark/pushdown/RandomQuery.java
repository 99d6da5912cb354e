package io.colstore.spark.pushdown;

import io.colstore.spark.pushdown.Selection.Column;
import io.colstore.spark.pushdown.Selection.Kind;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One random query with a fully determined answer. It nests {@link RandomOperators} in any order,
 * and gives them their inputs, expressions and subqueries.
 */
final class RandomQuery {
  /** A selection under an alias, by which its columns are named. */
  record Input(String from, List<Column> columns, long most) {}

  /** A statement, and whether it orders its rows. */
  record Statement(String sql, boolean ordered) {}

  private static final int MAX_DEPTH = 5;

  /** With so many operators made, further inputs are tables or earlier parts. */
  private static final int MAX_PARTS = 9;

  private static final int MAX_SUBQUERIES = 3;

  final Random random;

  private final List<Selection> tables;
  private final List<Selection> parts = new ArrayList<>();
  private final List<String> named = new ArrayList<>();
  private final List<Column> scalars = new ArrayList<>();
  private final List<Statement> statements = new ArrayList<>();
  private int names;
  private int subqueries;

  /** The depth of the operator that is being made. */
  private int depth;

  RandomQuery(Random random, List<Selection> tables) {
    this.random = random;
    this.tables = tables;
    Input all = alias(make(Math.min(MAX_DEPTH, 1 + random.nextInt(MAX_DEPTH + 1))));
    // Only here may an expression fail. Further down, the plan would decide which rows it sees.
    switch (random.nextInt(10)) {
      case 0 ->
          state(
              "SELECT %s FROM %s".formatted(plain(all.columns).failingMeasure(), all.from), false);
      case 1, 2 ->
          state(
              "SELECT * FROM "
                  + all.from
                  + orderBy(all.columns)
                  + pick(List.of("", "", " LIMIT 7", " LIMIT 5 OFFSET 3")),
              true);
      default -> {}
    }
  }

  Statement whole() {
    return statements.getLast();
  }

  /** A statement for each operator, from the innermost to the whole query. */
  List<Statement> statements() {
    return statements;
  }

  private void state(String sql, boolean ordered) {
    statements.add(
        new Statement(
            named.isEmpty() ? sql : "WITH " + String.join(", ", named) + " " + sql, ordered));
  }

  private Selection make(int wanted) {
    if (wanted == 0) {
      return random.nextInt(20) == 0
          ? new Selection("range(0, 6, 1, 1)", List.of(new Column("id", Kind.SMALL, true)), 6, 0)
          : pick(tables);
    }
    int outer = depth;
    depth = wanted;
    Selection made =
        pick(RandomOperators.ALL).apply(new RandomOperators(this), alias(make(wanted - 1)));
    depth = outer;
    if (random.nextInt(4) == 0) {
      String name = name("w");
      named.add(name + " AS " + made.sql());
      made = new Selection(name, made.columns(), made.most(), wanted);
    }
    parts.add(made);
    state("SELECT * FROM " + made.sql(), false);
    return made;
  }

  /** A further input for the operator that is being made: a new one, or one that is in use. */
  Input other() {
    List<Selection> earlier =
        parts.stream().filter(part -> part.depth() < depth && part.sql().length() < 2000).toList();
    if (!earlier.isEmpty() && random.nextInt(3) == 0) {
      return alias(pick(earlier));
    }
    return alias(
        make(parts.size() >= MAX_PARTS || random.nextBoolean() ? 0 : random.nextInt(depth)));
  }

  Input alias(Selection selection) {
    String alias = name("t");
    return new Input(
        selection.sql() + " " + alias,
        selection.columns().stream()
            .map(column -> new Column(alias + "." + column.sql(), column.kind(), column.unique()))
            .toList(),
        selection.most());
  }

  /** The selection {@code SELECT values rest}. */
  Selection select(List<Column> values, String rest, long most) {
    return select("SELECT", values, rest, most);
  }

  Selection select(String verb, List<Column> values, String rest, long most) {
    List<String> items = new ArrayList<>();
    List<Column> columns = new ArrayList<>();
    for (Column value : values) {
      columns.add(new Column(name("c"), value.kind(), value.unique()));
      items.add(value.sql() + " " + columns.getLast().sql());
    }
    return new Selection(
        "(%s %s %s)".formatted(verb, String.join(", ", items), rest), columns, most, depth);
  }

  /** Expressions with no subqueries. */
  RandomScalars plain(List<Column> columns) {
    return new RandomScalars(random, columns, _ -> null);
  }

  /** Expressions with scalar subqueries that are not correlated, which Spark takes anywhere. */
  RandomScalars scalars(List<Column> columns) {
    return new RandomScalars(random, columns, this::scalar);
  }

  /** Expressions with subqueries of any sort, for a projection or a filter. */
  RandomScalars correlated(List<Column> columns) {
    return new RandomScalars(
        random,
        columns,
        kind ->
            random.nextInt(kind == Kind.BOOLEAN ? 6 : 2) == 0
                ? scalar(kind)
                : subquery(kind, columns));
  }

  private @Nullable String scalar(Kind kind) {
    List<Column> earlier = scalars.stream().filter(each -> each.kind() == kind).toList();
    if (!earlier.isEmpty() && random.nextBoolean()) {
      return pick(earlier).sql();
    }
    if (subqueries++ >= MAX_SUBQUERIES) {
      return null;
    }
    Input rows = other();
    RandomScalars inner = plain(rows.columns);
    String sql =
        random.nextInt(6) == 0
            ? "(SELECT %s FROM %s ORDER BY 1 DESC LIMIT 1)"
                .formatted(inner.value(kind).sql(), rows.from)
            : "(SELECT %s FROM %s)".formatted(inner.measure(kind).sql(), rows.from);
    scalars.add(new Column(sql, kind));
    return sql;
  }

  private @Nullable String subquery(Kind kind, List<Column> outer) {
    if (subqueries++ >= MAX_SUBQUERIES) {
      return null;
    }
    Input rows = other();
    RandomScalars inner = plain(rows.columns);
    String matching = "FROM %s WHERE %s".formatted(rows.from, equality(plain(outer), inner));
    if (kind != Kind.BOOLEAN) {
      return "(SELECT %s %s)".formatted(inner.measure(kind).sql(), matching);
    }
    String not = pick(List.of("", "NOT "));
    if (random.nextBoolean()) {
      String more =
          random.nextInt(3) == 0 ? " AND " + plain(both(outer, rows.columns)).condition() : "";
      return "(%sEXISTS (SELECT 1 %s%s))".formatted(not, matching, more);
    }
    Column value = plain(outer).value();
    return "(%s %sIN (SELECT %s %s))"
        .formatted(
            value.sql(),
            not,
            inner.value(value.kind()).sql(),
            random.nextInt(4) == 0 ? matching : "FROM " + rows.from);
  }

  /** A comparison of a value of each side, of a kind that both have if there is one. */
  String equality(RandomScalars left, RandomScalars right) {
    List<Kind> common =
        left.columns().stream()
            .map(Column::kind)
            .filter(kind -> right.columns().stream().anyMatch(column -> column.kind() == kind))
            .toList();
    Kind kind = common.isEmpty() || random.nextInt(4) == 0 ? Kind.SMALL : pick(common);
    return left.value(kind).sql()
        + (random.nextInt(6) == 0 ? " <=> " : " = ")
        + right.value(kind).sql();
  }

  /** An order by all of the columns, so that rows that tie are alike. */
  String orderBy(List<Column> columns) {
    List<Column> shuffled = new ArrayList<>(columns);
    Collections.shuffle(shuffled, random);
    return shuffled.stream()
        .map(
            column ->
                column.sql()
                    + pick(List.of("", " DESC"))
                    + pick(List.of("", "", " NULLS FIRST", " NULLS LAST")))
        .collect(Collectors.joining(", ", " ORDER BY ", ""));
  }

  List<Column> some(int least, int most, Supplier<Column> maker) {
    return Stream.generate(maker).limit(random.nextInt(least, most + 1)).toList();
  }

  static List<Column> both(List<Column> first, List<Column> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }

  String name(String prefix) {
    return prefix + ++names;
  }

  <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
