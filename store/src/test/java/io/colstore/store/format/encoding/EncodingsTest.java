package io.colstore.store.format.encoding;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.error.DamagedFileException;
import io.colstore.store.format.encoding.Columns.Shape;
import io.colstore.store.io.ByteWriter;
import java.math.BigInteger;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Which encoding is chosen, what it costs, and what is stored. */
class EncodingsTest {
  private static final int ROWS = 50_000;

  private final Random random = new Random(11);

  private static void assertChosen(Shape shape, String encoding, double maxBitsPerRow) {
    ByteWriter out = new ByteWriter();
    Vector vector = shape.make(ROWS);
    Encodings.write(vector, shape.type(), out);
    StoredValues values = Columns.open(out.toByteArray(), shape.type(), ROWS, true);
    assertThat(values.encoding()).as(shape.name()).isEqualTo(encoding);
    assertThat(out.size() * 8.0 / ROWS).as(shape.name()).isLessThan(maxBitsPerRow);
    assertThat(values.value(ROWS - 1)).isEqualTo(vector.get(ROWS - 1));
  }

  @Test
  void choosesForLongs() {
    long[] few = random.longs(16).toArray();
    assertChosen(Columns.longs("one value", _ -> 42), "constant", 0.001);
    assertChosen(Columns.longs("noise", _ -> random.nextLong()), "plain", 64.1);
    assertChosen(
        Columns.longs("narrow", _ -> 5000 + random.nextInt(1024)), "frame of reference", 10.1);
    assertChosen(
        Columns.longs("seconds", _ -> 1_000_000L * random.nextInt(1 << 20) + 7),
        "frame of reference",
        20.1);
    assertChosen(Columns.longs("few", _ -> few[random.nextInt(16)]), "dictionary", 4.1);
    assertChosen(Columns.longs("sequence", row -> 3L * row), "delta", 0.2);
    assertChosen(Columns.longs("sorted", row -> 50L * row + random.nextInt(50)), "delta", 7.5);
    assertChosen(Columns.longs("runs", row -> few[row / 100 % 16]), "run length", 0.2);
    assertChosen(
        Columns.longs("outliers", row -> row % 199 == 0 ? random.nextLong() : 0), "run length", 1);
  }

  @Test
  void choosesForNumbers() {
    assertChosen(Columns.doubles("prices", _ -> random.nextInt(1 << 20) / 100.0), "scaled", 20.1);
    assertChosen(
        Columns.doubles(
            "some NaN", row -> row % 50 == 0 ? Double.NaN : random.nextInt(1 << 20) / 1e3),
        "scaled",
        20.2);
    assertChosen(Columns.doubles("rates", _ -> random.nextInt(11) / 100.0), "dictionary", 4.1);
    assertChosen(Columns.doubles("measured", _ -> random.nextGaussian()), "plain", 64.1);
    assertChosen(
        Columns.decimals("amounts", _ -> BigInteger.valueOf(random.nextInt(1 << 20) - 9)),
        "narrow decimal",
        20.1);
    assertChosen(Columns.decimals("huge", _ -> new BigInteger(126, random)), "plain", 128.5);
  }

  @Test
  void choosesForStrings() {
    assertChosen(Columns.bytes("one value", _ -> new byte[100]), "constant", 0.1);
    assertChosen(
        Columns.bytes("few", _ -> ("kind " + random.nextInt(8)).getBytes(UTF_8)),
        "dictionary",
        3.1);
    assertChosen(
        Columns.bytes("runs", row -> ("day " + row / 500).getBytes(UTF_8)), "run length", 0.2);
    assertChosen(Columns.bytes("text", _ -> Columns.sentence(random)), "symbol table", 80);
    assertChosen(Columns.bytes("noise", _ -> Columns.noise(random, 20)), "plain", 160.5);
  }

  @Test
  void countsDistinctValuesInAnyOrder() {
    int rows = 300_000;
    for (int distinct : new int[] {1, 3, 1000, 6000, 100_000, rows}) {
      for (Shape shape :
          List.of(
              Columns.longs("sorted", row -> (long) row * distinct / rows),
              Columns.longs(
                  "clustered", row -> ((long) row * distinct / rows * 7919 % distinct) << 32),
              Columns.bytes("cyclic", row -> ("number " + row % distinct).getBytes(UTF_8)))) {
        assertThat(Encodings.write(shape.make(rows), shape.type(), new ByteWriter()).count())
            .as(shape.name())
            .isBetween(Math.round(distinct * 0.9), Math.round(distinct * 1.1));
      }
    }
    Shape nulls = Columns.longs("nulls", row -> row);
    assertThat(Encodings.write(nulls.make(9, 1, random), nulls.type(), new ByteWriter()).count())
        .isZero();
  }

  @Test
  void refusesAnUnknownEncoding() {
    assertThatThrownBy(() -> Columns.open(new byte[] {99}, Type.Primitive.INT, 1, false))
        .isExactlyInstanceOf(ColstoreException.class)
        .hasMessageContainingAll("column uses encoding 99", "later release");
  }

  @Test
  void refusesEndlessNesting() {
    byte[] dictionaries = HexFormat.of().parseHex("0401".repeat(100_000));
    assertThatThrownBy(() -> Columns.open(dictionaries, Type.Primitive.INT, 1, false))
        .isInstanceOf(DamagedFileException.class)
        .hasMessageContaining("nest too deeply");
  }

  /** These bytes follow the specification, and every later release must read them alike. */
  @Test
  void readsTheStoredFormat() {
    Type type = Type.Primitive.BIGINT;
    assertStored("00 05", type, "-3", "-3");
    assertStored("01 00000000000000 0201000000000000", type, "258");
    assertStored("03 14 05 02 1c00000000000000", type, "10", "25", "15");
    assertStored("04 02 030e6401 0200000000000000 01 0500000000000000", type, "107", "7", "107");
    assertStored(
        "05 02 0a 0004 008006 03000101 0200000000000000 08 0200000000000000",
        type,
        "21",
        "61",
        "81");
    assertStored("06 02 03040101 0200000000000000 030e0201 0200000000000000", type, "7", "7", "9");
    assertStored("07 01 001e 01 0002 0001", Type.Primitive.DOUBLE, "1.5", "-0.0");
    assertStored("08 00f501", Columns.WIDE, "-1.23");
    assertStored("02 03000102 3800000000000000 03 616263", Type.Primitive.STRING, "ab", "c");
    assertStored(
        "09 01 02 6162000000000000 03000401 0200000000000000 04 00ff2d00",
        Type.Primitive.STRING,
        "ab-ab");
  }

  private static void assertStored(String hex, Type type, String... expected) {
    StoredValues values =
        Columns.open(HexFormat.of().parseHex(hex.replace(" ", "")), type, expected.length, true);
    assertThat(
            IntStream.range(0, expected.length)
                .mapToObj(row -> Scalars.format(type, values.value(row))))
        .containsExactly(expected);
  }
}
