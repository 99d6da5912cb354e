package io.colstore.store;

import io.colstore.store.error.ColstoreException;
import io.colstore.store.predicate.Filter;
import io.colstore.store.type.Field;
import io.colstore.store.type.Schema;
import io.colstore.store.type.Type;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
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
 */
public final class Where {
  private final Function<Schema, Filter> binding;

  private Where(Function<Schema, Filter> binding) {
    this.binding = binding;
  }

  Filter bind(Schema schema) {
    return binding.apply(schema);
  }

  /** Matches every row. */
  public static Where all() {
    return new Where(_ -> Filter.TRUE);
  }

  /** {@code column = value}. */
  public static Where equal(String column, Object value) {
    return in(column, Collections.singletonList(value));
  }

  /** {@code column IN (values)}. */
  public static Where in(String column, Collection<?> values) {
    List<Object> members = values.stream().map(value -> own(column, value)).toList();
    return comparing(
        column,
        field ->
            Filter.in(
                field,
                members.stream()
                    .map(value -> Literal.of(field, value))
                    .filter(Literal::exact)
                    .map(Literal::floor)
                    .toList()));
  }

  /** {@code column < value}. */
  public static Where less(String column, Object value) {
    Object bound = own(column, value);
    return comparing(column, field -> Literal.of(field, bound).less(field));
  }

  /** {@code column <= value}. */
  public static Where lessOrEqual(String column, Object value) {
    Object bound = own(column, value);
    return comparing(column, field -> Literal.of(field, bound).lessOrEqual(field));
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
    return comparing(column, field -> Filter.startsWith(field, Literal.text(field, prefix)));
  }

  /** {@code column IS NULL}. */
  public static Where isNull(String column) {
    return on(column, Filter::isNull);
  }

  /** Matches the rows for which a condition is false. */
  public static Where not(Where condition) {
    return new Where(schema -> condition.bind(schema).not());
  }

  /** Matches the rows that match all of the conditions. */
  public static Where and(Where... conditions) {
    return join(List.of(conditions), Filter::and);
  }

  /** Matches the rows that match any of the conditions. */
  public static Where or(Where... conditions) {
    return join(List.of(conditions), Filter::or);
  }

  private static Where join(List<Where> parts, Function<List<Filter>, Filter> join) {
    return new Where(schema -> join.apply(parts.stream().map(part -> part.bind(schema)).toList()));
  }

  private static Where on(String column, Function<Field, Filter> test) {
    return new Where(schema -> test.apply(schema.column(column, "the condition")));
  }

  private static Where comparing(String column, Function<Field, Filter> test) {
    return on(
        column,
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
          return field.type() == Type.Primitive.VOID ? Filter.NULL : test.apply(field);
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
