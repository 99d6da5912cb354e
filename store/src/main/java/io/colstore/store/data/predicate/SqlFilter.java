package io.colstore.store.data.predicate;

import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Value;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A SQL condition, as the rows for which it is true and those for which it is false; for the rest
 * it is NULL. Literals are in the physical form of the field's type, and null stands for NULL.
 * Floating point compares as in Spark: the two zeros are equal, and NaN equals itself and is the
 * greatest.
 */
public record SqlFilter(Predicate whenTrue, Predicate whenFalse) implements Serializable {
  public static final SqlFilter TRUE = new SqlFilter(Predicate.TRUE, Predicate.FALSE);
  public static final SqlFilter FALSE = TRUE.not();
  public static final SqlFilter NULL = new SqlFilter(Predicate.FALSE, Predicate.FALSE);

  @SuppressWarnings("ArgumentSelectionDefectChecker") // Swapping them is the point.
  public SqlFilter not() {
    return new SqlFilter(whenFalse, whenTrue);
  }

  public static SqlFilter and(List<SqlFilter> parts) {
    return new SqlFilter(
        Predicate.and(parts.stream().map(SqlFilter::whenTrue).toList()),
        Predicate.or(parts.stream().map(SqlFilter::whenFalse).toList()));
  }

  public static SqlFilter or(List<SqlFilter> parts) {
    return and(parts.stream().map(SqlFilter::not).toList()).not();
  }

  public static SqlFilter isNull(Field field) {
    return new SqlFilter(
        new Predicate.Null(field.id(), true), new Predicate.Null(field.id(), false));
  }

  public static SqlFilter equal(Field field, Value.@Nullable Scalar value) {
    return in(field, Collections.singletonList(value));
  }

  /** {@code field <=> value}. */
  public static SqlFilter nullSafeEqual(Field field, Value.@Nullable Scalar value) {
    return value == null ? isNull(field) : and(List.of(equal(field, value), isNull(field).not()));
  }

  public static SqlFilter in(Field field, Collection<? extends Value.@Nullable Scalar> values) {
    List<Value.Scalar> members = new ArrayList<>();
    boolean hasNull = false;
    for (Value.Scalar value : values) {
      if (value == null) {
        hasNull = true;
      } else {
        members.add(leastEqual(field, value));
        members.add(greatestEqual(field, value));
      }
    }
    SqlFilter member = test(field, Ranges.of(field.type().layout(), members));
    return hasNull ? or(List.of(member, NULL)) : member;
  }

  /** {@code field < value}; its {@link #not} is {@code >=}. */
  public static SqlFilter less(Field field, Value.@Nullable Scalar value) {
    return value == null
        ? NULL
        : test(field, Ranges.between(value.least(), leastEqual(field, value)));
  }

  /** {@code field <= value}; its {@link #not} is {@code >}. */
  public static SqlFilter lessOrEqual(Field field, Value.@Nullable Scalar value) {
    return value == null
        ? NULL
        : test(field, Ranges.between(value.least(), greatestEqual(field, value).next()));
  }

  public static SqlFilter startsWith(Field field, Value.OfBytes prefix) {
    return test(field, Ranges.between(prefix, prefix.afterPrefix()));
  }

  public static SqlFilter endsWith(Field field, Value.OfBytes suffix) {
    return test(field, new SubstringCondition(suffix, true, false));
  }

  public static SqlFilter contains(Field field, Value.OfBytes part) {
    return test(field, new SubstringCondition(part, false, false));
  }

  private static SqlFilter test(Field field, Condition condition) {
    return new SqlFilter(
        new Predicate.Test(field.id(), condition),
        new Predicate.Test(field.id(), condition.negate()));
  }

  private static Value.Scalar leastEqual(Field field, Value.Scalar value) {
    return isZero(field, value) ? new Value.OfLong(Scalars.fromDouble(-0.0)) : value;
  }

  private static Value.Scalar greatestEqual(Field field, Value.Scalar value) {
    return isZero(field, value) ? new Value.OfLong(Scalars.fromDouble(0.0)) : value;
  }

  /** The zeros of FLOAT have the same physical form as those of DOUBLE. */
  private static boolean isZero(Field field, Value.Scalar value) {
    return Scalars.isFloating(field.type())
        && Scalars.toDouble(((Value.OfLong) value).value()) == 0;
  }
}
