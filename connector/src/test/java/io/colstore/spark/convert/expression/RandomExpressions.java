package io.colstore.spark.convert.expression;

import static java.util.Objects.requireNonNull;

import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Type.Primitive;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.Abs;
import org.apache.spark.sql.catalyst.expressions.Add;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.BoundReference;
import org.apache.spark.sql.catalyst.expressions.CaseWhen;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.CheckOverflow;
import org.apache.spark.sql.catalyst.expressions.Coalesce;
import org.apache.spark.sql.catalyst.expressions.Concat;
import org.apache.spark.sql.catalyst.expressions.Contains;
import org.apache.spark.sql.catalyst.expressions.DateAdd;
import org.apache.spark.sql.catalyst.expressions.DateDiff;
import org.apache.spark.sql.catalyst.expressions.DateSub;
import org.apache.spark.sql.catalyst.expressions.DayOfMonth;
import org.apache.spark.sql.catalyst.expressions.DayOfWeek;
import org.apache.spark.sql.catalyst.expressions.DayOfYear;
import org.apache.spark.sql.catalyst.expressions.Divide;
import org.apache.spark.sql.catalyst.expressions.EndsWith;
import org.apache.spark.sql.catalyst.expressions.EqualNullSafe;
import org.apache.spark.sql.catalyst.expressions.EqualTo;
import org.apache.spark.sql.catalyst.expressions.EvalMode;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GreaterThan;
import org.apache.spark.sql.catalyst.expressions.GreaterThanOrEqual;
import org.apache.spark.sql.catalyst.expressions.Hour;
import org.apache.spark.sql.catalyst.expressions.If;
import org.apache.spark.sql.catalyst.expressions.In;
import org.apache.spark.sql.catalyst.expressions.InSet;
import org.apache.spark.sql.catalyst.expressions.IntegralDivide;
import org.apache.spark.sql.catalyst.expressions.IsNotNull;
import org.apache.spark.sql.catalyst.expressions.IsNull;
import org.apache.spark.sql.catalyst.expressions.KnownFloatingPointNormalized;
import org.apache.spark.sql.catalyst.expressions.LastDay;
import org.apache.spark.sql.catalyst.expressions.Length;
import org.apache.spark.sql.catalyst.expressions.LessThan;
import org.apache.spark.sql.catalyst.expressions.LessThanOrEqual;
import org.apache.spark.sql.catalyst.expressions.Like;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.MakeDecimal;
import org.apache.spark.sql.catalyst.expressions.Minute;
import org.apache.spark.sql.catalyst.expressions.Month;
import org.apache.spark.sql.catalyst.expressions.Multiply;
import org.apache.spark.sql.catalyst.expressions.Not;
import org.apache.spark.sql.catalyst.expressions.NumericEvalContext;
import org.apache.spark.sql.catalyst.expressions.OctetLength;
import org.apache.spark.sql.catalyst.expressions.Or;
import org.apache.spark.sql.catalyst.expressions.Quarter;
import org.apache.spark.sql.catalyst.expressions.Remainder;
import org.apache.spark.sql.catalyst.expressions.Second;
import org.apache.spark.sql.catalyst.expressions.StartsWith;
import org.apache.spark.sql.catalyst.expressions.Substring;
import org.apache.spark.sql.catalyst.expressions.Subtract;
import org.apache.spark.sql.catalyst.expressions.TruncDate;
import org.apache.spark.sql.catalyst.expressions.TruncTimestamp;
import org.apache.spark.sql.catalyst.expressions.UnaryMinus;
import org.apache.spark.sql.catalyst.expressions.UnscaledValue;
import org.apache.spark.sql.catalyst.expressions.WeekDay;
import org.apache.spark.sql.catalyst.expressions.WeekOfYear;
import org.apache.spark.sql.catalyst.expressions.Year;
import org.apache.spark.sql.catalyst.optimizer.NormalizeNaNAndZero;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.unsafe.types.UTF8String;
import scala.Enumeration;
import scala.Option;
import scala.Tuple2;
import scala.collection.immutable.Seq;
import scala.jdk.javaapi.CollectionConverters;

/** Builds one random, well-typed expression of Catalyst's, and the columns that it reads. */
final class RandomExpressions {
  private static final List<String> LEVELS =
      List.of("year", "MM", "quarter", "week", "day", "hour", "minute");

  private final Random random;
  private final RandomValues values;
  private final boolean ansi;
  private final Option<String> zone;
  private final List<DataType> columns = new ArrayList<>();
  private final List<Expression> built = new ArrayList<>();

  RandomExpressions(Random random, boolean ansi) {
    this.random = random;
    this.ansi = ansi;
    values = new RandomValues(random);
    zone = Option.apply(values.pick(RandomValues.ZONES));
  }

  static <T> Seq<T> seq(List<T> items) {
    return CollectionConverters.asScala(items).toSeq();
  }

  List<DataType> columns() {
    return columns;
  }

  Expression root() {
    int depth = random.nextInt(1, 5);
    return random.nextInt(4) == 0 ? decimal(depth - 1) : of(values.type(), depth);
  }

  private Expression of(DataType type, int depth) {
    List<Expression> earlier = built.stream().filter(e -> e.dataType().equals(type)).toList();
    if (!earlier.isEmpty() && random.nextInt(6) == 0) {
      return values.pick(earlier);
    }
    Expression result;
    if (depth == 0) {
      result = random.nextInt(4) == 0 ? literal(type) : column(type);
    } else {
      result = random.nextInt(6) == 0 ? choice(type, depth - 1) : function(type, depth - 1);
    }
    built.add(result);
    return result;
  }

  private Expression literal(DataType type) {
    return new Literal(
        random.nextInt(12) == 0 ? null : values.value(type, random.nextBoolean()), type);
  }

  private Expression column(DataType type) {
    columns.add(type);
    return new BoundReference(columns.size() - 1, type, true);
  }

  private Expression choice(DataType type, int depth) {
    Supplier<Expression> value = () -> of(type, depth);
    Supplier<Expression> test = () -> of(DataTypes.BooleanType, depth);
    return switch (random.nextInt(3)) {
      case 0 -> new If(test.get(), value.get(), value.get());
      case 1 -> new Coalesce(some(value));
      default ->
          new CaseWhen(
              some(() -> new Tuple2<>(test.get(), value.get())),
              Option.apply(random.nextBoolean() ? value.get() : null));
    };
  }

  private <T> Seq<T> some(Supplier<T> items) {
    return seq(Stream.generate(items).limit(random.nextInt(1, 4)).toList());
  }

  private Expression function(DataType type, int depth) {
    return switch (requireNonNull(ExpressionTranslator.type(type))) {
      case Primitive.BOOLEAN -> predicate(depth);
      case Primitive.STRING -> string(depth);
      case Primitive.BINARY ->
          random.nextBoolean()
              ? cast(of(DataTypes.StringType, depth), type)
              : new Concat(some(() -> of(type, depth)));
      case Primitive.DATE, Primitive.TIMESTAMP, Primitive.TIMESTAMP_NTZ -> temporal(type, depth);
      case Primitive.INT -> random.nextBoolean() ? measure(depth) : number(type, depth);
      case Type.Decimal _ ->
          cast(random.nextBoolean() ? decimal(depth) : of(values.numberType(), depth), type);
      default -> number(type, depth);
    };
  }

  private Enumeration.Value mode() {
    return random.nextInt(6) == 0 ? EvalMode.TRY() : EvalMode.fromBoolean(ansi);
  }

  private Expression cast(Expression child, DataType type) {
    return new Cast(child, type, zone, mode());
  }

  private Expression arithmetic(Expression left, Expression right) {
    NumericEvalContext context = new NumericEvalContext(mode(), random.nextInt(4) > 0);
    return switch (random.nextInt(RandomValues.INTEGERS.contains(left.dataType()) ? 6 : 7)) {
      case 0 -> new Add(left, right, context);
      case 1 -> new Subtract(left, right, context);
      case 2, 3 -> new Multiply(left, right, context);
      case 4 -> new Remainder(left, right, context);
      case 5 -> random.nextBoolean() ? new Abs(left, ansi) : new UnaryMinus(left, ansi);
      default -> new Divide(left, right, context);
    };
  }

  private Expression decimal(int depth) {
    DecimalType type = values.decimalType();
    Supplier<Expression> operand =
        () ->
            depth > 0 && random.nextBoolean()
                ? decimal(depth - 1)
                : of(values.decimalType(), depth);
    return switch (random.nextInt(10)) {
      case 0 ->
          new MakeDecimal(of(DataTypes.LongType, depth), type.precision(), type.scale(), !ansi);
      case 1 -> new CheckOverflow(operand.get(), type, !ansi);
      default -> arithmetic(operand.get(), operand.get());
    };
  }

  private Expression number(DataType type, int depth) {
    int choice = random.nextInt(10);
    if (choice < 3 && type.equals(DataTypes.LongType)) {
      Supplier<DataType> operand = () -> choice == 0 ? type : values.decimalType();
      NumericEvalContext context = new NumericEvalContext(EvalMode.fromBoolean(ansi), true);
      return choice == 2
          ? new UnscaledValue(of(new DecimalType(random.nextInt(2, 19), 2), depth))
          : new IntegralDivide(of(operand.get(), depth), of(operand.get(), depth), context);
    }
    if (choice == 0 && !RandomValues.INTEGERS.contains(type)) {
      return new KnownFloatingPointNormalized(new NormalizeNaNAndZero(of(type, depth)));
    }
    return choice < 6
        ? arithmetic(of(type, depth), of(type, depth))
        : cast(
            of(random.nextInt(9) == 0 ? DataTypes.BooleanType : values.numberType(), depth), type);
  }

  private Expression measure(int depth) {
    Supplier<Expression> date = () -> of(DataTypes.DateType, depth);
    Supplier<Expression> time = () -> of(RandomValues.TEMPORAL.get(random.nextInt(1, 3)), depth);
    return switch (random.nextInt(15)) {
      case 0 -> new Year(date.get());
      case 1 -> new Quarter(date.get());
      case 2 -> new Month(date.get());
      case 3 -> new DayOfMonth(date.get());
      case 4 -> new DayOfYear(date.get());
      case 5 -> new DayOfWeek(date.get());
      case 6 -> new WeekDay(date.get());
      case 7 -> new WeekOfYear(date.get());
      case 8 -> new DateDiff(date.get(), date.get());
      case 9 -> new Hour(time.get(), zone);
      case 10 -> new Minute(time.get(), zone);
      case 11 -> new Second(time.get(), zone);
      case 12 -> new OctetLength(of(DataTypes.StringType, depth));
      default ->
          new Length(
              of(random.nextInt(4) == 0 ? DataTypes.BinaryType : DataTypes.StringType, depth));
    };
  }

  private Expression temporal(DataType type, int depth) {
    if (random.nextBoolean() || type.equals(DataTypes.TimestampNTZType)) {
      return cast(of(values.pick(RandomValues.TEMPORAL), depth), type);
    }
    Expression level = text(values.pick(LEVELS));
    if (type.equals(DataTypes.TimestampType)) {
      return new TruncTimestamp(level, of(type, depth), zone);
    }
    Supplier<Expression> days = () -> of(RandomValues.INTEGERS.get(random.nextInt(3)), depth);
    return switch (random.nextInt(5)) {
      case 0 -> new DateAdd(of(type, depth), days.get());
      case 1 -> new DateSub(of(type, depth), days.get());
      case 2 -> new LastDay(of(type, depth));
      default -> new TruncDate(of(type, depth), level);
    };
  }

  private Expression string(int depth) {
    Supplier<Expression> text = () -> of(DataTypes.StringType, depth);
    return switch (random.nextInt(4)) {
      case 0 -> new Concat(some(text));
      case 1 -> cast(of(values.pick(RandomValues.INTEGERS), depth), DataTypes.StringType);
      default ->
          new Substring(
              text.get(), of(DataTypes.IntegerType, depth), of(DataTypes.IntegerType, depth));
    };
  }

  private static Expression text(String text) {
    return new Literal(UTF8String.fromString(text), DataTypes.StringType);
  }

  private Expression predicate(int depth) {
    DataType type = values.type();
    Supplier<Expression> any = () -> of(type, depth);
    Supplier<Expression> truth = () -> of(DataTypes.BooleanType, depth);
    Supplier<Expression> text = () -> of(DataTypes.StringType, depth);
    return switch (random.nextInt(22)) {
      case 0 -> new EqualTo(any.get(), any.get());
      case 1 -> new EqualNullSafe(any.get(), any.get());
      case 2 -> new LessThan(any.get(), any.get());
      case 3 -> new LessThanOrEqual(any.get(), any.get());
      case 4 -> new GreaterThan(any.get(), any.get());
      case 5 -> new GreaterThanOrEqual(any.get(), any.get());
      case 6, 7 -> new And(truth.get(), truth.get());
      case 8, 9 -> new Or(truth.get(), truth.get());
      case 10 -> new Not(truth.get());
      case 11 -> random.nextBoolean() ? new IsNull(any.get()) : new IsNotNull(any.get());
      case 12 -> new In(any.get(), some(random.nextBoolean() ? any : () -> literal(type)));
      case 13 -> {
        Set<Object> set = new HashSet<>();
        for (int left = random.nextInt(1, 40); left > 0; left--) {
          set.add(literal(type).eval(null));
        }
        yield new InSet(any.get(), CollectionConverters.asScala(set).toSet());
      }
      case 14 -> new StartsWith(text.get(), text.get());
      case 15 -> new EndsWith(text.get(), text.get());
      case 16 -> new Contains(text.get(), text.get());
      case 17 -> cast(of(values.numberType(), depth), DataTypes.BooleanType);
      default -> {
        String pattern =
            Stream.generate(() -> random.nextBoolean() ? "%" : values.text(1))
                .limit(random.nextInt(6))
                .collect(Collectors.joining());
        yield new Like(
            text.get(), text(pattern), values.pick(List.of('\\', '\\', '#', 'b', '%', '_')));
      }
    };
  }
}
