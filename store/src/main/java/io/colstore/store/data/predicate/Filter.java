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
public record Filter(Predicate whenTrue, Predicate whenFalse) implements Serializable {
  public static final Filter TRUE = new Filter(Predicate.TRUE, Predicate.FALSE);
  public static final Filter FALSE = TRUE.not();
  public static final Filter NULL = new Filter(Predicate.FALSE, Predicate.FALSE);

  @SuppressWarnings("ArgumentSelectionDefectChecker") // Swapping them is the point.
  public Filter not() {
    return new Filter(whenFalse, whenTrue);
  }

  public static Filter and(List<Filter> parts) {
    return new Filter(
        Predicate.and(parts.stream().map(Filter::whenTrue).toList()),
        Predicate.or(parts.stream().map(Filter::whenFalse).toList()));
  }

  public static Filter or(List<Filter> parts) {
    return and(parts.stream().map(Filter::not).toList()).not();
  }

  public static Filter isNull(Field field) {
    return new Filter(new Predicate.Null(field.id(), true), new Predicate.Null(field.id(), false));
  }

  public static Filter equal(Field field, Value.@Nullable Scalar value) {
    return in(field, Collections.singletonList(value));
  }

  /** {@code field <=> value}. */
  public static Filter nullSafeEqual(Field field, Value.@Nullable Scalar value) {
    return value == null ? isNull(field) : and(List.of(equal(field, value), isNull(field).not()));
  }

  public static Filter in(Field field, Collection<? extends Value.@Nullable Scalar> values) {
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
    Filter member = test(field, Ranges.of(field.type().layout(), members));
    return hasNull ? or(List.of(member, NULL)) : member;
  }

  /** {@code field < value}; its {@link #not} is {@code >=}. */
  public static Filter less(Field field, Value.@Nullable Scalar value) {
    return value == null
        ? NULL
        : test(field, Ranges.between(value.least(), leastEqual(field, value)));
  }

  /** {@code field <= value}; its {@link #not} is {@code >}. */
  public static Filter lessOrEqual(Field field, Value.@Nullable Scalar value) {
    return value == null
        ? NULL
        : test(field, Ranges.between(value.least(), greatestEqual(field, value).next()));
  }

  public static Filter startsWith(Field field, Value.OfBytes prefix) {
    return test(field, Ranges.between(prefix, prefix.afterPrefix()));
  }

  public static Filter endsWith(Field field, Value.OfBytes suffix) {
    return test(field, new Substring(suffix, true, false));
  }

  public static Filter contains(Field field, Value.OfBytes part) {
    return test(field, new Substring(part, false, false));
  }

  private static Filter test(Field field, Condition condition) {
    return new Filter(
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
