package io.colstore.store.format.encoding;

import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.store.data.predicate.Ranges;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.io.ByteWriter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Dictionaries that are built and written on request, and the search of their codes. */
class DictionaryColumnTest {
  private final Random random = new Random(3);

  @Test
  void codesAnyColumnAndFindsRangesInIt() {
    for (Columns.Shape shape : Columns.shapes(random)) {
      for (int rows : Columns.SIZES) {
        for (double nulls : new double[] {0, 0.2, 1}) {
          check(shape, shape.make(rows, nulls, random));
        }
      }
    }
  }

  @Test
  void codesManyValuesAndFindsALongList() {
    Columns.Shape shape =
        Columns.longs("many", _ -> random.nextInt(-400_000, 400_000) * 1_000_003L);
    check(shape, shape.make(150_000));
  }

  @Test
  void tellsApartStringsWhoseHashesCollide() {
    Columns.Shape shape = Columns.bytes("noise", _ -> Columns.noise(random, 19));
    Vector many = shape.make(300_000);
    long[] keys = new Fingerprints(many).keys;
    Map<Long, Integer> seen = new HashMap<>();
    int row = 0;
    while (seen.putIfAbsent(keys[row], row) == null) {
      row++;
    }
    Vector twins = Vector.of(shape.type());
    twins.append(many, RowSelection.at(row, row, seen.get(keys[row]), row));
    check(shape, twins);
    assertThat(Columns.force(Encoding.CONSTANT, twins, shape.type())).isNull();
    StoredValues runs =
        Columns.open(
            Columns.force(Encoding.RUN_LENGTH, twins, shape.type()), shape.type(), 4, true);
    assertThat(runs.value(2)).isEqualTo(twins.get(2)).isNotEqualTo(runs.value(3));
  }

  private void check(Columns.Shape shape, Vector vector) {
    int rows = vector.size();
    List<Value.Scalar> sorted =
        IntStream.range(0, rows)
            .filter(row -> !vector.isNull(row))
            .mapToObj(row -> (Value.Scalar) vector.get(row))
            .sorted()
            .distinct()
            .toList();
    ByteWriter out = new ByteWriter();
    Encodings.write(DictionaryColumn.of(vector), shape.type(), out);
    DictionaryValues stored =
        (DictionaryValues) Columns.open(out.toByteArray(), shape.type(), rows, true);
    assertThat(
            IntStream.range(0, stored.dictionarySize())
                .mapToObj(stored.dictionary()::value)
                .toList())
        .as(shape.name())
        .isEqualTo(sorted);
    assertThat(IntStream.range(0, rows).map(row -> (int) stored.codes().get(row)).toArray())
        .as(shape.name())
        .isEqualTo(
            IntStream.range(0, rows)
                .map(
                    row ->
                        vector.isNull(row)
                            ? 0
                            : Collections.binarySearch(sorted, (Value.Scalar) vector.get(row)))
                .toArray());
    List<Value.Scalar> wanted = new ArrayList<>();
    for (int i = 0; i < rows / 2; i++) {
      wanted.add((Value.Scalar) shape.value().apply(random.nextInt(rows)));
    }
    Ranges some = Ranges.of(shape.type().layout(), wanted);
    for (Ranges ranges : List.of(some, some.negate())) {
      IntUnaryOperator member =
          code -> code < 0 || code == sorted.size() ? 0 : ranges.rank(sorted.get(code)) % 2;
      assertThat(stored.codeBounds(ranges))
          .as(shape.name())
          .isEqualTo(
              IntStream.rangeClosed(0, sorted.size())
                  .filter(code -> member.applyAsInt(code) != member.applyAsInt(code - 1))
                  .toArray());
    }
  }
}
