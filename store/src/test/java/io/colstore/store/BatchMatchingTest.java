package io.colstore.store;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import org.apache.arrow.vector.FieldVector;
import org.apache.arrow.vector.IntVector;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.arrow.vector.complex.FixedSizeListVector;
import org.apache.arrow.vector.complex.LargeListVector;
import org.apache.arrow.vector.complex.ListViewVector;
import org.apache.arrow.vector.complex.StructVector;
import org.apache.arrow.vector.types.DateUnit;
import org.apache.arrow.vector.types.FloatingPointPrecision;
import org.apache.arrow.vector.types.TimeUnit;
import org.apache.arrow.vector.types.pojo.ArrowType;
import org.apache.arrow.vector.types.pojo.DictionaryEncoding;
import org.apache.arrow.vector.types.pojo.Field;
import org.apache.arrow.vector.types.pojo.FieldType;
import org.junit.jupiter.api.Test;

/** Which batches a table takes. */
class BatchMatchingTest extends ApiTest {
  private static final ArrowType MONEY = new ArrowType.Decimal(5, 2, 128);
  private static final ArrowType MICROS = timestamp(TimeUnit.MICROSECOND, "UTC");
  private static final ArrowType DAYS = new ArrowType.Date(DateUnit.DAY);
  private static final ArrowType DOUBLE =
      new ArrowType.FloatingPoint(FloatingPointPrecision.DOUBLE);

  private static ArrowType timestamp(TimeUnit unit, String zone) {
    return new ArrowType.Timestamp(unit, zone);
  }

  private String stored(ArrowType column, ArrowType given, Object value) {
    ColstoreTable table = create(Map.of(), field("x", column));
    table.append(batch(List.of(field("X", given)), value));
    return rows(table.scan()).getFirst();
  }

  @Test
  void losslessDifferencesAreAccepted() {
    assertThat(stored(BIGINT, INT, -5)).isEqualTo("-5");
    assertThat(stored(INT, BIGINT, 5L)).isEqualTo("5");
    assertThat(stored(BIGINT, new ArrowType.Int(32, false), -1)).isEqualTo("4294967295");
    assertThat(stored(INT, new ArrowType.Int(8, false), 255)).isEqualTo("255");
    assertThat(stored(new ArrowType.Int(64, false), new ArrowType.Int(64, false), -1L))
        .isEqualTo("18446744073709551615");
    assertThat(stored(DOUBLE, INT, 3)).isEqualTo("3.0");
    assertThat(stored(DOUBLE, new ArrowType.FloatingPoint(FloatingPointPrecision.SINGLE), 1.5f))
        .isEqualTo("1.5");
    assertThat(
            stored(
                DOUBLE,
                new ArrowType.FloatingPoint(FloatingPointPrecision.HALF),
                Float.floatToFloat16(1.5f)))
        .isEqualTo("1.5");
    assertThat(stored(MONEY, INT, 999)).isEqualTo("999.00");
    assertThat(stored(MONEY, new ArrowType.Decimal(50, 4, 256), new BigDecimal("-1.2000")))
        .isEqualTo("-1.20");
    assertThat(stored(MICROS, timestamp(TimeUnit.SECOND, "Asia/Tokyo"), -2L)).isEqualTo("-2000000");
    assertThat(stored(MICROS, timestamp(TimeUnit.NANOSECOND, "UTC"), 3000L)).isEqualTo("3");
    assertThat(stored(DAYS, new ArrowType.Date(DateUnit.MILLISECOND), 86_400_000L)).isEqualTo("1");
    assertThat(stored(timestamp(TimeUnit.MICROSECOND, null), DAYS, 1))
        .isEqualTo("1970-01-02T00:00");
    assertThat(stored(STRING, ArrowType.LargeUtf8.INSTANCE, "é")).isEqualTo("é");
    assertThat(stored(STRING, ArrowType.Utf8View.INSTANCE, "longer than twelve bytes"))
        .isEqualTo("longer than twelve bytes");
  }

  @Test
  void aValueThatWouldChangeIsRefused() {
    String reason = "does not fit the column `x`";
    assertRefused(() -> stored(INT, BIGINT, 1L << 31), reason, "2147483648");
    assertRefused(() -> stored(BIGINT, new ArrowType.Int(64, false), -1L), reason);
    assertRefused(() -> stored(MONEY, INT, 1000), reason, "DECIMAL(5,2)");
    assertRefused(() -> stored(MONEY, MONEY, 100_000L), reason, "1000.00");
    assertRefused(
        () -> stored(MONEY, new ArrowType.Decimal(5, 3, 128), new BigDecimal("0.001")), reason);
    assertRefused(() -> stored(MICROS, timestamp(TimeUnit.NANOSECOND, "UTC"), 1L), reason);
    assertRefused(
        () -> stored(MICROS, timestamp(TimeUnit.SECOND, "UTC"), Long.MAX_VALUE / 1000), reason);
    ArrowType seconds = new ArrowType.Time(TimeUnit.SECOND, 32);
    assertRefused(() -> stored(seconds, seconds, 86_400), reason);
  }

  @Test
  void anotherKindOfTypeIsRefused() {
    String reason = "cannot take the Arrow type";
    assertRefused(() -> stored(INT, STRING, "1"), reason);
    assertRefused(() -> stored(DOUBLE, BIGINT, 1L), reason);
    assertRefused(() -> stored(MICROS, timestamp(TimeUnit.MICROSECOND, null), 1L), reason);
    Field coded =
        new Field("x", new FieldType(true, INT, new DictionaryEncoding(1, false, null)), List.of());
    assertRefused(
        () -> create(Map.of(), field("x", INT)).append(batch(List.of(coded), 0)),
        "dictionary-encoded");
  }

  @Test
  void columnsAreMatchedByName() {
    ColstoreTable table =
        create(Map.of(), Field.notNullable("a", INT), field("b.c", INT), field("d", INT));
    table.append(batch(List.of(field("B.C", INT), field("a", INT)), 2, 1));
    assertRefused(() -> table.append(batch(List.of(field("d", INT)), 1)), "lacks the column `a`");
    assertRefused(() -> table.append(batch(List.of(field("a", INT)), null, 1)), "NOT NULL");
    assertRefused(
        () -> table.append(batch(List.of(field("a", INT), field("e", INT)), 1, 2)),
        "Unknown column `e`");
    assertRefused(
        () -> table.append(batch(List.of(field("a", INT), field("A", INT)), 1, 2)), "twice");
    assertThat(rows(table.scan())).containsExactly("1 2 null");
  }

  @Test
  void otherLayoutsOfListsAndBytesAreAccepted() {
    Field item = field("item", INT);
    Field[] columns = {
      field("fixed", new ArrowType.FixedSizeList(2), item),
      field("view", ArrowType.ListView.INSTANCE, item)
    };
    ColstoreTable table = create(Map.of(), columns);
    VectorSchemaRoot batch = batch(columns);
    batch.allocateNew();
    for (FieldVector lists : batch.getFieldVectors()) {
      for (int at = 0; at < 4; at++) {
        ((IntVector) lists.getChildrenFromFields().getFirst()).setSafe(at, at);
      }
    }
    ((FixedSizeListVector) batch.getVector(0)).setNotNull(1);
    ListViewVector views = (ListViewVector) batch.getVector(1);
    views.getDataVector().setValueCount(4);
    for (int row = 0; row < 2; row++) {
      views.setOffset(row, 2 - row);
      views.setSize(row, 2);
      views.setValidity(row, 1);
    }
    batch.setRowCount(2);
    table.append(batch);
    assertThat(rows(table.scan())).containsExactly("null [2,3]", "[2,3] [1,2]");

    for (ArrowType bytes :
        List.of(
            new ArrowType.FixedSizeBinary(2),
            ArrowType.LargeBinary.INSTANCE,
            ArrowType.BinaryView.INSTANCE)) {
      ColstoreTable binary = create(Map.of(), field("x", bytes));
      binary.append(batch(List.of(field("x", bytes)), "ab", "cd"));
      assertThat(rows(binary.scan().where(Where.equal("x", new byte[] {'c', 'd'})))).hasSize(1);
    }
  }

  @Test
  void nestedFieldsAreMatchedByName() {
    Field point = field("item", ArrowType.Struct.INSTANCE, field("x", BIGINT), field("y", BIGINT));
    ColstoreTable table = create(Map.of(), field("points", ArrowType.List.INSTANCE, point));
    VectorSchemaRoot batch =
        batch(
            field(
                "Points",
                ArrowType.LargeList.INSTANCE,
                field("e", ArrowType.Struct.INSTANCE, field("Y", INT))));
    batch.allocateNew();
    LargeListVector lists = (LargeListVector) batch.getVector(0);
    StructVector points = (StructVector) lists.getDataVector();
    lists.startNewValue(0);
    points.setIndexDefined(0);
    ((IntVector) points.getChild("Y")).setSafe(0, 4);
    // A value under a NULL struct does not count.
    ((IntVector) points.getChild("Y")).setSafe(1, 5);
    lists.endValue(0, 2);
    batch.setRowCount(2);
    table.append(batch);
    assertThat(rows(table.scan())).containsExactly("[{\"y\":4},null]", "null");
  }
}
