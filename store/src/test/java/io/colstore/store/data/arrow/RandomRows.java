package io.colstore.store.data.arrow;

import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.format.column.ColumnReader;
import io.colstore.store.format.column.RowSource;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.arrow.vector.VectorSchemaRoot;

/** Columns of every type, and seeded rows for them with NULL at each level. */
public final class RandomRows {
  private final Random random;

  public RandomRows(long seed) {
    random = new Random(seed);
  }

  /** Every leaf type at the top, in a struct, in an array of structs and in a map. */
  public static List<Field> everyType() {
    List<Field> leaves = new ArrayList<>();
    for (Type type : Type.Primitive.values()) {
      leaves.add(Field.of(type.sql().toLowerCase(Locale.ROOT), type));
    }
    leaves.add(Field.of("narrow", new Type.Decimal(18, 2)));
    leaves.add(Field.of("wide", new Type.Decimal(38, 10)));
    Type struct = new Type.Struct(leaves);
    Type array = new Type.Repeated(Field.of("element", struct), false);
    Type entry =
        new Type.Struct(
            List.of(
                Field.of("key", Type.Primitive.STRING).withNullable(false),
                Field.of("value", array)));
    List<Field> columns = new ArrayList<>(leaves);
    columns.add(Field.of("struct", struct));
    columns.add(Field.of("array", array));
    columns.add(
        Field.of("map", new Type.Repeated(Field.of("entry", entry).withNullable(false), true)));
    return columns;
  }

  public StructVector rows(List<Field> columns, int count) {
    StructVector rows = new StructVector(columns);
    for (int row = 0; row < count; row++) {
      rows.append(value(new Type.Struct(columns)));
    }
    return rows;
  }

  public static List<Value> values(Vector vector) {
    return IntStream.range(0, vector.size()).mapToObj(vector::get).toList();
  }

  public static List<Value> values(RowSource source, List<Field> columns) {
    StructVector rows = new StructVector(columns);
    ColumnReader.of(source, columns).read(RowSelection.range(0, source.rows()), rows);
    return values(rows);
  }

  private Value value(Field field) {
    return field.nullable() && random.nextInt(5) == 0 ? null : value(field.type());
  }

  private Value value(Type type) {
    return switch (type) {
      case Type.Struct struct ->
          new Value.Items(struct.children().stream().map(this::value).toList());
      case Type.Repeated repeated ->
          new Value.Items(
              Stream.generate(() -> value(repeated.element())).limit(random.nextInt(3)).toList());
      case Type.Decimal decimal -> {
        BigInteger digits =
            new BigInteger(random.nextInt(130), random)
                .mod(BigInteger.TEN.pow(decimal.precision()));
        yield Scalars.fromDecimal(decimal, random.nextBoolean() ? digits : digits.negate());
      }
      case Type.Primitive.VOID -> null;
      case Type.Primitive.STRING, Type.Primitive.BINARY -> {
        byte[] bytes = new byte[random.nextInt(random.nextBoolean() ? 2 : 30)];
        random.nextBytes(bytes);
        yield new Value.OfBytes(bytes);
      }
      case Type.Primitive primitive -> new Value.OfLong(number(primitive));
    };
  }

  private long number(Type.Primitive type) {
    long bits = random.nextLong() >> random.nextInt(64);
    return switch (type) {
      case BOOLEAN -> bits & 1;
      case TINYINT -> (byte) bits;
      case SMALLINT -> (short) bits;
      case INT, DATE, YEAR_MONTH_INTERVAL -> (int) bits;
      case FLOAT -> Scalars.fromFloat(Float.intBitsToFloat((int) bits));
      case DOUBLE -> Scalars.fromDouble(Double.longBitsToDouble(bits));
      case TIME -> Math.floorMod(bits, 86_400_000_000L) * 1000;
      default -> bits;
    };
  }

  public static StructVector imported(VectorSchemaRoot batch, List<Field> columns) {
    StructVector all = new StructVector(columns);
    ArrowImport.copy(
        batch, columns, piece -> all.append(piece, RowSelection.range(0, piece.size())));
    return all;
  }
}
