package io.colstore.spark.convert.expression;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Type.Primitive;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Instant;
import java.time.ZoneId;
import java.time.zone.ZoneOffsetTransition;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.unsafe.types.UTF8String;

/** Random types, and values in Spark's internal form that favour the edges of their type. */
final class RandomValues {
  static final List<DataType> INTEGERS =
      List.of(DataTypes.ByteType, DataTypes.ShortType, DataTypes.IntegerType, DataTypes.LongType);
  static final List<DataType> TEMPORAL =
      List.of(DataTypes.DateType, DataTypes.TimestampType, DataTypes.TimestampNTZType);
  static final List<String> ZONES =
      List.of(
          "UTC",
          "-03:30",
          "America/Sao_Paulo",
          "Australia/Lord_Howe",
          "Pacific/Apia",
          "America/Havana",
          "America/St_Johns",
          "Asia/Kathmandu");
  private static final List<Double> DOUBLES =
      List.of(
          0.0,
          -0.0,
          Double.NaN,
          Double.POSITIVE_INFINITY,
          Double.NEGATIVE_INFINITY,
          Double.MAX_VALUE,
          Double.MIN_VALUE,
          0x1p31,
          -0x1p31,
          0x1p31 - 0.5,
          -0x1p31 - 1,
          0x1p63,
          -0x1p63,
          127.5,
          -128.5,
          32768.0,
          0.125,
          1e38);
  private static final List<String> LETTERS =
      List.of("a", "a", "b", "ab", "%", "_", "\\", "\n", "é", "€", "😀", "\uFFFD");

  private final Random random;

  RandomValues(Random random) {
    this.random = random;
  }

  <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  DataType type() {
    return switch (random.nextInt(10)) {
      case 0, 1 -> DataTypes.BooleanType;
      case 2 -> pick(TEMPORAL);
      case 3 -> random.nextInt(5) == 0 ? DataTypes.BinaryType : DataTypes.StringType;
      default -> numberType();
    };
  }

  DataType numberType() {
    return switch (random.nextInt(8)) {
      case 0 -> DataTypes.FloatType;
      case 1 -> DataTypes.DoubleType;
      case 2, 3, 4 -> pick(INTEGERS);
      default -> decimalType();
    };
  }

  DecimalType decimalType() {
    int precision = random.nextBoolean() ? pick(List.of(15, 18, 19, 38)) : random.nextInt(1, 39);
    int scale = random.nextInt(random.nextBoolean() ? 4 : 39);
    return new DecimalType(precision, Math.min(scale, precision));
  }

  /** A value. A tame one is small, so that a batch of them takes the fast paths. */
  Object value(DataType type, boolean tame) {
    long number = tame ? random.nextInt(-5, 30) : wildLong();
    return switch (requireNonNull(ExpressionTranslator.type(type))) {
      case Type.Decimal(int precision, int scale) ->
          Decimal.apply(new BigDecimal(unscaled(precision, tame), scale), precision, scale);
      case Primitive.BOOLEAN -> random.nextBoolean();
      case Primitive.TINYINT -> (byte) edge(number, tame, Byte.SIZE);
      case Primitive.SMALLINT -> (short) edge(number, tame, Short.SIZE);
      case Primitive.INT, Primitive.DATE -> (int) edge(number, tame, Integer.SIZE);
      case Primitive.FLOAT -> (float) floating(number, tame);
      case Primitive.DOUBLE -> floating(number, tame);
      case Primitive.TIMESTAMP, Primitive.TIMESTAMP_NTZ -> tame ? nearClockChange() : number;
      case Primitive.STRING -> UTF8String.fromBytes(bytes(tame));
      case Primitive.BINARY -> bytes(tame);
      default -> number;
    };
  }

  String text(int letters) {
    return Stream.generate(() -> pick(LETTERS)).limit(letters).collect(Collectors.joining());
  }

  private long edge(long number, boolean tame, int width) {
    return tame || random.nextBoolean() ? number : number >> (Long.SIZE - width);
  }

  private long wildLong() {
    return switch (random.nextInt(5)) {
      case 0 -> pick(List.of(Long.MIN_VALUE, Long.MAX_VALUE, -1L, 0L));
      case 1 -> (random.nextBoolean() ? 1 : -1) * (1L << random.nextInt(64)) - random.nextInt(2);
      default -> random.nextLong() >> random.nextInt(64);
    };
  }

  private double floating(long number, boolean tame) {
    return !tame && random.nextBoolean()
        ? pick(DOUBLES)
        : (double) number / pick(List.of(1, 8, 10));
  }

  private BigInteger unscaled(int precision, boolean tame) {
    BigInteger power = BigInteger.TEN.pow(random.nextInt(precision + 1));
    BigInteger value =
        switch (tame ? -1 : random.nextInt(6)) {
          case -1 -> new BigInteger(random.nextInt(24), random);
          case 0 -> BigInteger.TEN.pow(precision).subtract(BigInteger.ONE);
          case 1 -> power.subtract(BigInteger.valueOf(random.nextInt(2)));
          case 2 -> power.multiply(BigInteger.valueOf(5));
          case 3 -> BigInteger.valueOf(wildLong());
          default -> new BigInteger(random.nextInt(128), random);
        };
    return (random.nextBoolean() ? value : value.negate()).remainder(BigInteger.TEN.pow(precision));
  }

  private long nearClockChange() {
    Instant start = Instant.ofEpochSecond(random.nextLong(-3_000_000_000L, 2_000_000_000L));
    ZoneOffsetTransition change = ZoneId.of(pick(ZONES)).getRules().nextTransition(start);
    long second = change == null ? start.getEpochSecond() : change.toEpochSecond();
    return (second + random.nextInt(-8, 9) * pick(List.of(1L, 900L, 7200L))) * 1_000_000
        + random.nextInt(-1, 2);
  }

  private byte[] bytes(boolean tame) {
    byte[] bytes = text(random.nextInt(random.nextBoolean() ? 3 : 20)).getBytes(UTF_8);
    if (!tame && bytes.length > 0) {
      bytes[random.nextInt(bytes.length)] = (byte) random.nextInt(0x7F, 0x100);
      // Spark's substring reads whatever memory lies behind a last character that is cut short.
      bytes = Arrays.copyOf(bytes, bytes.length + 3);
    }
    return bytes;
  }
}
