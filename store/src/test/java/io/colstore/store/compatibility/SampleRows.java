package io.colstore.store.compatibility;

import static io.colstore.store.testing.TestTable.value;

import io.colstore.store.data.arrow.RandomRows;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Type.Primitive;
import io.colstore.store.data.type.Value;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The columns of the sample table, and rows that lead its writer to every encoding. */
final class SampleRows {
  private static final Type.Decimal WIDE = new Type.Decimal(30, 2);
  private static final List<String> WORDS =
      List.of("column", "segment", "delta", "posting", "zone", "merge", "größe");
  private static final String SPARK_TYPE =
      "{\"type\":\"struct\",\"fields\":[{\"name\":\"value\",\"type\":\"%s\",\"nullable\":true,\"metadata\":{%s}}]}";

  private final Random random = new Random(1);
  private final RandomRows anyType = new RandomRows(1);

  static List<Field> columns() {
    Type variant =
        new Type.Struct(
            List.of(Field.of("value", Primitive.BINARY), Field.of("metadata", Primitive.BINARY)));
    List<Field> own =
        List.of(
            Field.of("k", Primitive.BIGINT).withNullable(false),
            Field.of("revision", Primitive.INT),
            Field.of("région", Primitive.STRING),
            Field.of("shard", Primitive.INT),
            Field.of("at", Primitive.TIMESTAMP),
            Field.of("hash", Primitive.BIGINT),
            Field.of("noise", Primitive.BINARY),
            Field.of("bits", Primitive.TINYINT),
            Field.of("steps", Primitive.INT),
            Field.of("rising", Primitive.BIGINT),
            Field.of("runs", Primitive.STRING),
            Field.of("price", Primitive.DOUBLE),
            Field.of("ratio", Primitive.FLOAT),
            Field.of("amount", WIDE),
            Field.of("text", Primitive.STRING),
            Field.of("word", Primitive.STRING)
                .withAttributes(
                    Map.of(
                        "spark.metadata",
                        "{\"__CHAR_VARCHAR_TYPE_STRING\":\"varchar(9)\",\"comment\":\"A word\"}")),
            Field.of("folded", Primitive.STRING)
                .withAttributes(
                    Map.of(
                        Field.COLLATION,
                        "UTF8_LCASE",
                        "spark.type",
                        SPARK_TYPE.formatted(
                            "string", "\"__COLLATIONS\":{\"value\":\"spark.UTF8_LCASE\"}"))),
            Field.of("json", variant)
                .withAttributes(Map.of("spark.type", SPARK_TYPE.formatted("variant", ""))));
    return Stream.concat(own.stream(), RandomRows.everyType().stream()).toList();
  }

  /** A row with only its key and its partition, which follows from the key. */
  Map<String, Value> bare(long key, long revision) {
    long partition = key / 1000 == 0 ? 0 : 1;
    return new HashMap<>(
        Map.of(
            "k", value(key),
            "revision", value(revision),
            "région", value(partition == 0 ? "nord" : "süd"),
            "shard", value(7 + partition),
            "at", value(1_700_000_000_000_000L + partition * 86_400_000_000L + key)));
  }

  Map<String, Value> full(long key, long revision) {
    Map<String, Value> row = bare(key, revision);
    byte[] noise = new byte[6 + random.nextInt(4)];
    random.nextBytes(noise);
    row.put("hash", value(random.nextLong()));
    row.put("noise", new Value.OfBytes(noise));
    row.put("bits", value((long) random.nextInt(8)));
    row.put("steps", value(1000 + 25L * random.nextInt(100_000)));
    row.put("rising", value(key * 1_000_003 + random.nextInt(4)));
    row.put("runs", value("run " + key / 100));
    row.put(
        "price",
        value(Scalars.fromDouble(key % 97 == 0 ? Double.NaN : random.nextInt(100_000) / 100.0)));
    row.put("ratio", value(Scalars.fromFloat(random.nextInt(1000) / 10f)));
    row.put("amount", Scalars.fromDecimal(WIDE, BigInteger.valueOf(random.nextInt())));
    row.put("text", value(Stream.generate(this::word).limit(12).collect(Collectors.joining(" "))));
    row.put("word", value(word()));
    row.put("folded", value(key % 2 == 0 ? "Même" : "même"));
    // A variant of one byte, with no field names.
    row.put(
        "json",
        new Value.Items(
            List.of(
                new Value.OfBytes(new byte[] {0x0C, 42}),
                new Value.OfBytes(new byte[] {1, 0, 0}))));
    if (key % 40 == 0) {
      List<Field> others = RandomRows.everyType();
      row.putAll(ContentDigest.row(others, anyType.rows(others, 1), 0));
    }
    return row;
  }

  private String word() {
    return WORDS.get(random.nextInt(WORDS.size()));
  }
}
