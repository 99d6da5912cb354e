package io.colstore.store.format.encoding;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.memory.Kernels;
import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.io.ByteReader;
import io.colstore.store.io.ByteWriter;
import java.math.BigInteger;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.IntToLongFunction;

/** Seeded columns of many shapes, with the edge values of each layout among them. */
final class Columns {
  static final Type WIDE = new Type.Decimal(38, 2);
  static final int[] SIZES = {0, 1, 2, 129, 4095, 4097, 9000};

  private static final long[] EDGES = {
    Long.MIN_VALUE, Long.MIN_VALUE + 1, -1, 0, 1, Long.MAX_VALUE - 1, Long.MAX_VALUE
  };
  private static final double[] ODD_NUMBERS = {
    Double.NaN,
    -0.0,
    0.0,
    Double.MIN_VALUE,
    Float.MIN_VALUE,
    -Double.MAX_VALUE,
    Double.POSITIVE_INFINITY,
    Double.NEGATIVE_INFINITY,
    Math.PI,
    0x1p51,
    -0x1p51,
    1e300
  };
  private static final String[] WORDS =
      "the quick brown fox jumps over a lazy dog while naïve owls watch from tall pines"
          .split(" ", -1);

  /** A kind of column. The function is asked for each row in turn. */
  record Shape(String name, Type type, IntFunction<Value> value) {
    Vector make(int rows) {
      Vector vector = Vector.of(type);
      for (int row = 0; row < rows; row++) {
        vector.append(value.apply(row));
      }
      return vector;
    }

    /** With about this share of NULLs, whose slots hold other values. */
    Vector make(int rows, double nulls, Random random) {
      Vector vector = make(rows);
      for (int row = 0; row < rows; row++) {
        if (random.nextDouble() < nulls) {
          vector.setNull(row);
        }
      }
      return vector;
    }
  }

  private Columns() {}

  static List<Shape> shapes(Random random) {
    return List.of(
        longs("one long", _ -> Long.MIN_VALUE),
        longs("edges", _ -> EDGES[random.nextInt(EDGES.length)]),
        longs("any longs", _ -> random.nextLong()),
        longs("63 bits", _ -> random.nextLong() >>> 1),
        longs("59 bits", _ -> random.nextLong() >> 5),
        longs("near the top", _ -> Long.MAX_VALUE - 6L * random.nextInt(1000)),
        longs("near the bottom", _ -> Long.MIN_VALUE + random.nextInt(70_000)),
        longs("flags", _ -> random.nextInt(2)),
        longs("rising", row -> 1000L * (row * 7L + random.nextInt(7))),
        longs("falling in jumps", row -> -(row / 300 * (1L << 40)) - row * 3L),
        longs("short runs", row -> row / 3 * 7919 % 101),
        longs("long runs", row -> row / 700 % 3),
        doubles("prices", _ -> random.nextInt(-50_000, 50_000) / 100.0),
        doubles("odd prices", row -> row % 9 < 1 ? odd(random) : random.nextInt(-99, 999) / 10.0),
        doubles("huge wholes", _ -> 0x1p51 - random.nextInt(-2, 50)),
        doubles("tiny decimals", _ -> random.nextInt(1000) / 1e22),
        doubles("odd doubles", _ -> odd(random)),
        new Shape(
            "floats",
            Type.Primitive.FLOAT,
            row ->
                new Value.OfLong(
                    Scalars.fromFloat(
                        (float)
                            (row % 11 == 5
                                ? odd(random)
                                : random.nextInt(-60_000_000, 60_000_000) / 100.0)))),
        decimals("small decimals", _ -> BigInteger.valueOf(random.nextInt(-500, 500))),
        decimals("edge decimals", _ -> BigInteger.valueOf(EDGES[random.nextInt(EDGES.length)])),
        decimals("wide decimals", _ -> new BigInteger(65, random).subtract(BigInteger.TWO.pow(64))),
        bytes("empty", _ -> new byte[0]),
        bytes("one string", _ -> "always the same".getBytes(UTF_8)),
        bytes("zeros and ones", _ -> extremes(random, random.nextInt(18))),
        bytes("noise", _ -> noise(random, random.nextInt(12))),
        bytes("long strings", row -> row % 4000 == 1 ? noise(random, 70_000) : sentence(random)),
        bytes(
            "sorted keys", row -> ("a long common prefix/" + (100_000 + row / 2)).getBytes(UTF_8)),
        bytes("runs of words", row -> WORDS[row / 5 % WORDS.length].getBytes(UTF_8)));
  }

  static Shape longs(String name, IntToLongFunction value) {
    return new Shape(name, Type.Primitive.BIGINT, row -> new Value.OfLong(value.applyAsLong(row)));
  }

  static Shape doubles(String name, IntFunction<Double> value) {
    return new Shape(
        name, Type.Primitive.DOUBLE, row -> new Value.OfLong(Scalars.fromDouble(value.apply(row))));
  }

  static Shape decimals(String name, IntFunction<BigInteger> value) {
    return new Shape(
        name, WIDE, row -> new Value.OfBytes(Scalars.fromWideDecimal(value.apply(row))));
  }

  static Shape bytes(String name, IntFunction<byte[]> value) {
    return new Shape(name, Type.Primitive.BINARY, row -> new Value.OfBytes(value.apply(row)));
  }

  static byte[] sentence(Random random) {
    StringBuilder text = new StringBuilder();
    for (int words = random.nextInt(4, 10); words > 0; words--) {
      text.append(WORDS[random.nextInt(WORDS.length)]).append(' ');
    }
    return text.toString().getBytes(UTF_8);
  }

  static byte[] noise(Random random, int length) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    return bytes;
  }

  private static byte[] extremes(Random random, int length) {
    byte[] bytes = new byte[length];
    for (int i = 0; i < length; i++) {
      bytes[i] = (byte) (random.nextInt(4) == 0 ? 0xFF : 0);
    }
    return bytes;
  }

  private static double odd(Random random) {
    return ODD_NUMBERS[random.nextInt(ODD_NUMBERS.length)];
  }

  /** The column in one encoding, or null if that cannot hold it. */
  static byte[] force(Encoding encoding, Vector vector, Type type) {
    ColumnProfile column = new ColumnProfile(vector, type, EnumSet.allOf(Encoding.class));
    EncodingPlan plan = encoding.plan(column, Double.POSITIVE_INFINITY);
    if (plan == null) {
      return null;
    }
    ByteWriter out = new ByteWriter();
    plan.write(out);
    return out.toByteArray();
  }

  /** Opens a column that must take up all of the bytes. */
  static StoredValues open(byte[] bytes, Type type, int rows, boolean simd) {
    ByteReader in = new ByteReader(bytes, "column");
    StoredValues values = Encodings.open(in, type, rows, Kernels.of(simd));
    assertThat(in.remaining()).isZero();
    return values;
  }
}
