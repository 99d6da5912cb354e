package io.colstore.engine.logical;

import static java.util.Objects.requireNonNull;

import io.colstore.engine.expression.Expression;
import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Type;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An aggregate function, with Spark's types. SUM and AVG take integers, floating-point numbers and
 * decimals; the others take any leaf.
 *
 * @param argument null for {@code COUNT(*)} alone
 * @param filter only the rows for which it is true count, and only they see the argument
 * @param ansi whether an overflow is a {@link MeasureOverflowException}; if not, integers wrap and
 *     decimals become NULL
 */
public record Measure(
    Kind kind,
    @Nullable Expression argument,
    boolean distinct,
    @Nullable Expression filter,
    boolean ansi)
    implements Serializable {
  /** The function. */
  public enum Kind {
    COUNT,
    SUM,
    MIN,
    MAX,
    AVG
  }

  /** The type of the result. */
  public Type type() {
    return switch (kind) {
      case COUNT -> Type.Primitive.BIGINT;
      case MIN, MAX -> input();
      case SUM -> sumType();
      case AVG ->
          input() instanceof Type.Decimal(int precision, int scale)
              ? bounded(precision + 4, scale + 4)
              : Type.Primitive.DOUBLE;
    };
  }

  /**
   * The types of a partial result, which are those of Spark's aggregation buffer: the count; the
   * least or greatest value; the sum, and for decimals whether no value was seen; or for AVG the
   * sum and the count.
   */
  public List<Type> buffers() {
    return switch (kind) {
      case COUNT, MIN, MAX -> List.of(type());
      case SUM ->
          input() instanceof Type.Decimal
              ? List.of(sumType(), Type.Primitive.BOOLEAN)
              : List.of(sumType());
      case AVG -> List.of(sumType(), Type.Primitive.BIGINT);
    };
  }

  /** The type that SUM or AVG adds in. */
  public Type sumType() {
    if (input() instanceof Type.Decimal(int precision, int scale)) {
      return bounded(precision + 10, scale);
    }
    return kind == Kind.AVG || Scalars.isFloating(input())
        ? Type.Primitive.DOUBLE
        : Type.Primitive.BIGINT;
  }

  /** Whether it adds doubles, so that its last digits depend on the order of the rows. */
  public boolean isInexact() {
    return (kind == Kind.SUM || kind == Kind.AVG) && sumType() == Type.Primitive.DOUBLE;
  }

  private Type input() {
    return requireNonNull(argument).type();
  }

  private static Type bounded(int precision, int scale) {
    int most = Type.Decimal.MAX_DIGITS;
    return new Type.Decimal(Math.min(precision, most), Math.min(scale, most));
  }
}
