package io.colstore.engine.logical;

import static java.util.Objects.requireNonNull;

import io.colstore.engine.expression.Expression;
import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Type;
import java.io.Serializable;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A call of an aggregate function, with Spark's types. SUM and AVG take integers, floating-point
 * numbers and decimals; MIN and MAX take any leaf, and COUNT anything.
 *
 * @param function null unless the kind is OTHER
 * @param arguments none for {@code COUNT(*)}
 * @param filter only the rows for which it is true count, and only they see the arguments
 * @param ansi whether an overflow is a {@link MeasureOverflowException}; if not, integers wrap and
 *     decimals become NULL
 */
public record Measure(
    Kind kind,
    @Nullable AggregateFunction function,
    List<Expression> arguments,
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
    AVG,
    OTHER
  }

  /** One of the first five kinds. */
  public Measure(
      Kind kind,
      @Nullable Expression argument,
      boolean distinct,
      @Nullable Expression filter,
      boolean ansi) {
    this(kind, null, Stream.ofNullable(argument).toList(), distinct, filter, ansi);
  }

  public static Measure of(AggregateFunction function, List<Expression> arguments) {
    return new Measure(Kind.OTHER, function, arguments, false, null, false);
  }

  /** The same function of other values. */
  public Measure with(List<Expression> arguments, boolean distinct, @Nullable Expression filter) {
    return new Measure(kind, function, arguments, distinct, filter, ansi);
  }

  /** The same measure with each of its expressions replaced. */
  public Measure map(UnaryOperator<Expression> replacement) {
    return with(
        arguments.stream().map(replacement).toList(),
        distinct,
        filter == null ? null : replacement.apply(filter));
  }

  /** The first argument, if there is one. */
  public @Nullable Expression argument() {
    return arguments.isEmpty() ? null : arguments.getFirst();
  }

  /** The arguments and the filter. */
  public Stream<Expression> expressions() {
    return Stream.concat(arguments.stream(), Stream.ofNullable(filter));
  }

  /** The input columns that some measures read. */
  public static BitSet columns(List<Measure> measures) {
    BitSet read = new BitSet();
    measures.stream().flatMap(Measure::expressions).forEach(each -> read.or(each.columns()));
    return read;
  }

  /** The function's name, for EXPLAIN. */
  public String name() {
    return function == null ? kind.name().toLowerCase(Locale.ROOT) : function.name();
  }

  public boolean hasUserCode() {
    return (function != null && function.isUserCode())
        || expressions().anyMatch(Expression::hasUserCode);
  }

  /** The type of the result. */
  public Type type() {
    return switch (kind) {
      case COUNT -> Type.Primitive.BIGINT;
      case MIN, MAX -> input();
      case OTHER -> requireNonNull(function).type();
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
      case OTHER -> requireNonNull(function).buffers();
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

  /** Whether the order of the rows may show in its result, as in the last digits of a double. */
  public boolean dependsOnOrder() {
    return kind == Kind.OTHER
        || ((kind == Kind.SUM || kind == Kind.AVG) && sumType() == Type.Primitive.DOUBLE);
  }

  private Type input() {
    return arguments.getFirst().type();
  }

  private static Type bounded(int precision, int scale) {
    int most = Type.Decimal.MAX_DIGITS;
    return new Type.Decimal(Math.min(precision, most), Math.min(scale, most));
  }
}
