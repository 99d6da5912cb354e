package io.colstore.store;

import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.predicate.SqlFilter;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Schema;
import io.colstore.store.data.type.Type;
import io.colstore.store.error.ColstoreException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A condition on rows, for scans and deletes. It never changes, and belongs to no table.
 *
 * <p>A column is named whole, in any letter case; a dot is part of the name. Values are those of
 * Java: any primitive's box, {@code BigInteger} or {@code BigDecimal} for numbers, {@code String},
 * {@code byte[]}, {@code Boolean}, and the classes of {@code java.time}. They are compared exactly,
 * also when the column's type cannot hold them: an INT is less than 2.5 if it is at most 2.
 *
 * <p>As in SQL, a comparison with a row's NULL is neither true nor false, so neither it nor its
 * {@link #not} matches. As in Spark, NaN equals itself and is the greatest number.
 *
 * <p>A condition may have a million values, and 100 levels of {@link #and} and {@link #or} within
 * each other. A chain of one of them is one level.
 */
public final class Where {
  private static final Where ALL = new Where(_ -> SqlFilter.TRUE, 0);

  /** A test, or else the parts of a junction. */
  private final @Nullable Function<Schema, SqlFilter> test;

  private final List<Where> parts;
  private final boolean isOr;
  private final boolean negated;
  private final int depth;
  private final long values;

  private Where(Function<Schema, SqlFilter> test, long values) {
    this(test, List.of(), false, false, 0, values);
  }

  private Where(
      @Nullable Function<Schema, SqlFilter> test,
      List<Where> parts,
      boolean isOr,
      boolean negated,
      int depth,
      long values) {
    if (depth > Predicate.MAX_DEPTH) {
      throw new ColstoreException(
          "A condition can have at most "
              + Predicate.MAX_DEPTH
              + " levels of AND and OR within each other.");
    }
    this.test = test;
    this.parts = parts;
    this.isOr = isOr;
    this.negated = negated;
    this.depth = depth;
    this.values = checkValues(values);
  }

  private static long checkValues(long values) {
    if (values > Predicate.MAX_VALUES) {
      throw new ColstoreException(
          "A condition can have at most "
              + Predicate.MAX_VALUES
              + " values, and this one has "
              + values
              + ".");
    }
    return values;
  }

  SqlFilter bind(Schema schema) {
    SqlFilter filter;
    if (test != null) {
      filter = test.apply(schema);
    } else {
      List<SqlFilter> bound = operands().stream().map(part -> part.bind(schema)).toList();
      filter = isOr ? SqlFilter.or(bound) : SqlFilter.and(bound);
    }
    return negated ? filter.not() : filter;
  }

  /** A chain of one operator, as a loop builds it, may be far too long for recursion. */
  private List<Where> operands() {
    List<Where> operands = new ArrayList<>();
    for (Deque<Where> left = new ArrayDeque<>(parts); !left.isEmpty(); ) {
      Where next = left.removeFirst();
      if (next.continues(isOr)) {
        next.parts.reversed().forEach(left::addFirst);
      } else {
        operands.add(next);
      }
    }
    return operands;
  }

  private boolean continues(boolean or) {
    return test == null && isOr == or && !negated;
  }

  /** Matches every row. */
  public static Where all() {
    return ALL;
  }

  /** {@code column = value}. */
  public static Where equal(String column, Object value) {
    return in(column, Collections.singletonList(value));
  }

  /** {@code column IN (values)}. */
  public static Where in(String column, Collection<?> values) {
    long count = checkValues(values.size());
    List<Object> members = values.stream().map(value -> own(column, value)).toList();
    return comparing(
        column,
        count,
        field ->
            SqlFilter.in(
                field,
                members.stream()
                    .map(value -> WhereLiteral.of(field, value))
                    .filter(WhereLiteral::exact)
                    .map(WhereLiteral::floor)
                    .toList()));
  }

  /** {@code column < value}. */
  public static Where less(String column, Object value) {
    Object bound = own(column, value);
    return comparing(column, 1, field -> WhereLiteral.of(field, bound).less(field));
  }

  /** {@code column <= value}. */
  public static Where lessOrEqual(String column, Object value) {
    Object bound = own(column, value);
    return comparing(column, 1, field -> WhereLiteral.of(field, bound).lessOrEqual(field));
  }

  /** {@code column > value}. */
  public static Where greater(String column, Object value) {
    return not(lessOrEqual(column, value));
  }

  /** {@code column >= value}. */
  public static Where greaterOrEqual(String column, Object value) {
    return not(less(column, value));
  }

  /** Matches the strings that start with a prefix. */
  public static Where startsWith(String column, String prefix) {
    return comparing(
        column, 1, field -> SqlFilter.startsWith(field, WhereLiteral.text(field, prefix)));
  }

  /** {@code column IS NULL}. */
  public static Where isNull(String column) {
    return on(column, 1, SqlFilter::isNull);
  }

  /** Matches the rows for which a condition is false. */
  public static Where not(Where condition) {
    return new Where(
        condition.test,
        condition.parts,
        condition.isOr,
        !condition.negated,
        condition.depth,
        condition.values);
  }

  /** Matches the rows that match all of the conditions. */
  public static Where and(Where... conditions) {
    return join(Stream.of(conditions).filter(part -> !ALL.equals(part)).toList(), false);
  }

  /** Matches the rows that match any of the conditions. */
  public static Where or(Where... conditions) {
    return join(List.of(conditions), true);
  }

  private static Where join(List<Where> parts, boolean or) {
    if (parts.size() == 1) {
      return parts.getFirst();
    }
    int depth =
        parts.stream().mapToInt(part -> part.depth + (part.continues(or) ? 0 : 1)).max().orElse(1);
    // Each part counts, so that no condition is larger than its count says.
    long values = parts.stream().mapToLong(part -> Math.max(1, part.values)).sum();
    return new Where(null, parts, or, false, depth, values);
  }

  private static Where on(String column, long values, Function<Field, SqlFilter> test) {
    return new Where(schema -> test.apply(schema.column(column, "the condition")), values);
  }

  private static Where comparing(String column, long values, Function<Field, SqlFilter> test) {
    return on(
        column,
        values,
        field -> {
          if (!field.isComparable()) {
            throw new ColstoreException(
                "The column `"
                    + field.name()
                    + "` can only be tested for NULL here: "
                    + (field.isLeaf()
                        ? "only Spark knows its collation."
                        : "its type is " + field.type().sql() + "."));
          }
          return field.type() == Type.Primitive.VOID ? SqlFilter.NULL : test.apply(field);
        });
  }

  private static Object own(String column, @Nullable Object value) {
    if (value == null) {
      throw new ColstoreException(
          "The column `" + column + "` cannot be compared with null. Use Where.isNull.");
    }
    return value instanceof byte[] bytes ? bytes.clone() : value;
  }
}
