package io.colstore.store.format.encoding;

import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.memory.Bitmaps;
import io.colstore.memory.Kernels;
import io.colstore.store.data.predicate.Condition;
import io.colstore.store.data.predicate.Ranges;
import io.colstore.store.data.predicate.SubstringCondition;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.io.ByteReader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Every encoding, forced on every column that it can hold, gives what the plain values give. */
class EncodingPropertiesTest {
  private final Random random = new Random(7);

  /** A stored column and what it must hold; null stands for a NULL row, which may hold anything. */
  private record Case(String name, Type type, Value.Scalar[] expected, StoredValues values) {
    int rows() {
      return expected.length;
    }
  }

  @ParameterizedTest
  @EnumSource
  void readsAndMatchesAsThePlainValues(Encoding encoding) {
    int held = 0;
    for (Columns.Shape shape : Columns.shapes(random)) {
      for (int rows : Columns.SIZES) {
        for (double nulls :
            rows == 129 || rows == 4097 ? new double[] {0, 0.3, 1} : new double[1]) {
          Vector vector = shape.make(rows, nulls, random);
          Value.Scalar[] expected = new Value.Scalar[rows];
          Arrays.setAll(expected, vector::get);
          byte[] bytes = Columns.force(encoding, vector, shape.type());
          assertThat(IntStream.range(0, rows).mapToObj(vector::get).toArray()).isEqualTo(expected);
          for (int kernels = 0; bytes != null && kernels < 2; kernels++) {
            StoredValues values = Columns.open(bytes, shape.type(), rows, kernels == 1);
            String name =
                shape.name() + ", " + rows + " rows, nulls " + nulls + ", kernels " + kernels;
            Case column = new Case(name, shape.type(), expected, values);
            checkReads(column);
            conditions(column).forEach(condition -> checkMatcher(column, condition));
            held++;
          }
        }
      }
    }
    assertThat(held).isGreaterThan(20);
  }

  /** Small reads come first, while nothing has been decoded to the heap. */
  private void checkReads(Case column) {
    int rows = column.rows();
    Vector out = Vector.of(column.type());
    checkRead(column, RowSelection.range(rows, 0), out);
    if (rows == 0) {
      return;
    }
    for (int row : new int[] {0, rows - 1, random.nextInt(rows)}) {
      Value.Scalar value = column.values().value(row);
      assertThat(column.expected()[row]).as(column.name()).isIn(value, null);
    }
    int from = random.nextInt(rows);
    checkRead(column, RowSelection.at(random.ints(5, 0, rows).toArray()), out);
    checkRead(column, RowSelection.range(from, random.nextInt(rows - from + 1)), out);
    out.clear();
    checkRead(column, RowSelection.range(0, rows), out);
    checkRead(column, RowSelection.at(random.ints(rows / 3, 0, rows).sorted().toArray()), out);
    checkRead(column, RowSelection.at(random.ints(rows + 9, 0, rows).toArray(), rows + 2), out);
  }

  private static void checkRead(Case column, RowSelection rows, Vector out) {
    int at = out.size();
    Value before = at == 0 ? null : out.get(at - 1);
    column.values().read(rows, out);
    assertThat(out.size()).as(column.name()).isEqualTo(at + rows.count());
    assertThat(at == 0 ? null : out.get(at - 1)).as(column.name()).isEqualTo(before);
    for (int i = 0; i < rows.count(); i++) {
      Value expected = column.expected()[rows.get(i)];
      Value actual = out.get(at + i);
      if (expected != null && !expected.equals(actual)) {
        assertThat(actual).as("%s: row %d", column.name(), rows.get(i)).isEqualTo(expected);
      }
    }
  }

  private List<Condition> conditions(Case column) {
    List<Condition> conditions = new ArrayList<>();
    for (int size : new int[] {1, 2, 5, 60}) {
      conditions.add(
          Ranges.of(
              column.type().layout(), Stream.generate(() -> near(column)).limit(size).toList()));
    }
    conditions.add(Ranges.between(near(column), near(column)));
    conditions.add(Ranges.between(near(column), null));
    if (near(column) instanceof Value.OfBytes(byte[] bytes)) {
      int from = random.nextInt(bytes.length + 1);
      Value.OfBytes end = new Value.OfBytes(Arrays.copyOfRange(bytes, from, bytes.length));
      conditions.add(new SubstringCondition(end, true, false));
      conditions.add(new SubstringCondition(end, false, false));
      conditions.add(
          new SubstringCondition(new Value.OfBytes(Arrays.copyOf(end.bytes(), 2)), false, false));
    }
    return conditions.stream().map(each -> random.nextBoolean() ? each : each.negate()).toList();
  }

  /** A value of the column, one beside it, or one far from all. */
  private Value.Scalar near(Case column) {
    Value.Scalar value =
        column.rows() == 0 ? null : column.expected()[random.nextInt(column.rows())];
    if (value == null || random.nextInt(8) == 0) {
      return column.type().layout() == Type.Layout.LONG
          ? new Value.OfLong(random.nextLong() >> random.nextInt(64))
          : new Value.OfBytes(Columns.noise(random, random.nextInt(18)));
    }
    int offset = random.nextBoolean() ? 0 : random.nextInt(-1, 2);
    return switch (value) {
      case Value.OfLong(long number) -> new Value.OfLong(number + offset);
      case Value.OfBytes(byte[] bytes) ->
          new Value.OfBytes(Arrays.copyOf(bytes, Math.max(0, bytes.length + offset)));
    };
  }

  private void checkMatcher(Case column, Condition condition) {
    ValueMatcher matcher = column.values().matcher(condition);
    for (double density : new double[] {1, 0.2, 0.003}) {
      int from = density == 1 ? 0 : random.nextInt(column.rows() / 2 + 1);
      int count = Math.min(ValueMatcher.MAX_ROWS, column.rows() - from);
      long[] before = new long[Bitmaps.words(count)];
      for (int i = 0; i < count * density; i++) {
        Bitmaps.set(before, density == 1 ? i : random.nextInt(count));
      }
      long[] bits = before.clone();
      matcher.retain(from, count, bits);
      long[] expected = new long[before.length];
      for (int i = 0; i < count; i++) {
        if (Bitmaps.get(before, i)
            && switch (column.expected()[from + i]) {
              case null -> Bitmaps.get(bits, i);
              case Value.OfLong(long number) -> ((Ranges) condition).matches(number);
              case Value.OfBytes(byte[] bytes) -> condition.matches(bytes, 0, bytes.length);
            }) {
          Bitmaps.set(expected, i);
        }
      }
      assertThat(bits).as("%s: %s from %d", column.name(), condition, from).isEqualTo(expected);
    }
  }

  @ParameterizedTest
  @EnumSource
  void damageIsReportedOrHarmless(Encoding encoding) {
    int reported = 0;
    for (Columns.Shape shape : Columns.shapes(random)) {
      int rows = shape.name().equals("long strings") ? 1 : 600;
      byte[] good = Columns.force(encoding, shape.make(rows), shape.type());
      for (int trial = 0; good != null && trial < 150; trial++) {
        byte[] bad = trial == 0 ? Arrays.copyOf(good, good.length - 1) : good.clone();
        if (trial > 0) {
          bad[random.nextInt(Math.min(bad.length, 4 << trial % 10))] =
              (byte) random.nextInt(trial % 2 == 0 ? 12 : 256);
        }
        try {
          exercise(
              Encodings.check(new ByteReader(bad, "bad.seg"), shape.type(), rows, Kernels.of(true)),
              shape,
              rows);
          assertThat(trial).as("a cut column is noticed").isPositive();
        } catch (ColstoreException e) {
          assertThat(e).hasMessageContaining("bad.seg");
          reported++;
        }
      }
    }
    assertThat(reported).isPositive();
  }

  private static void exercise(StoredValues values, Columns.Shape shape, int rows) {
    long[] bits = new long[Bitmaps.words(rows)];
    Bitmaps.fill(bits, rows);
    values
        .matcher(Ranges.between((Value.Scalar) shape.value().apply(0), null))
        .retain(0, rows, bits);
    values.read(RowSelection.at(rows - 1, 0), Vector.of(shape.type()));
    values.read(RowSelection.range(0, rows), Vector.of(shape.type()));
  }
}
