package io.colstore.store.read.delta;

import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.memory.Bitmaps;
import io.colstore.store.data.arrow.RandomRows;
import io.colstore.store.data.predicate.Ranges;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.format.column.ColumnReader;
import io.colstore.store.format.encoding.ValueMatcher;
import io.colstore.store.format.index.ColumnIndex;
import io.colstore.store.format.index.RowSet;
import io.colstore.store.format.log.Snapshot;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Indexes, matchers and codes agree with testing each row. */
class DeltaSearchTest {
  @TempDir Path directory;

  @Test
  void searchesAgreeWithTheRows() {
    List<Field> columns =
        List.of(Field.of("n", Type.Primitive.SMALLINT), Field.of("s", Type.Primitive.STRING));
    DeltaLog table = new DeltaLog(directory, columns, Map.of("index", "n, s"));
    RandomRows rows = new RandomRows(5);
    List<Snapshot> snapshots =
        IntStream.of(30, 482, 3583, 1, 1200, 29_000)
            .mapToObj(count -> table.append(rows.rows(columns, count)))
            .toList();
    Random random = new Random(6);
    for (Snapshot snapshot : snapshots.reversed()) {
      try (DeltaRows delta = table.open(snapshot)) {
        for (Field column : table.columns()) {
          Vector values = ColumnReader.readAll(delta, column, RowSelection.range(0, delta.rows()));
          checkCodes((DeltaValues) delta.values(column.id()), values);
          List<Value.Scalar> some =
              random
                  .ints(20, 0, delta.rows())
                  .mapToObj(row -> (Value.Scalar) values.get(row))
                  .filter(Objects::nonNull)
                  .toList();
          Ranges listed = Ranges.of(column.type().layout(), some);
          for (Ranges ranges :
              List.of(
                  listed,
                  listed.negate(),
                  Ranges.between(some.getFirst(), null),
                  Ranges.between(some.get(1), some.get(2)))) {
            check(delta, column, values, ranges);
          }
        }
      }
    }
    Delta.forget(table.storage);
  }

  private static void checkCodes(DeltaValues coded, Vector values) {
    int[] codes = new int[values.size()];
    coded.codes(RowSelection.range(0, codes.length), codes);
    List<Value.Scalar> entries =
        IntStream.range(0, coded.dictionarySize()).mapToObj(coded.dictionary()::value).toList();
    assertThat(new HashSet<>(entries)).hasSameSizeAs(entries);
    assertThat(
            IntStream.range(0, codes.length)
                .mapToObj(row -> values.isNull(row) ? null : entries.get(codes[row]))
                .toList())
        .isEqualTo(RandomRows.values(values));
  }

  private static void check(DeltaRows delta, Field column, Vector values, Ranges ranges) {
    int[] expected =
        present(values)
            .filter(row -> ranges.rank((Value.Scalar) values.get(row)) % 2 == 1)
            .toArray();
    ColumnIndex.Lookup lookup = delta.index(column.id()).lookup(ranges);
    assertThat(lookup.count()).isEqualTo(expected.length);
    RowSet found = new RowSet(delta.rows());
    lookup.addTo(found);
    assertThat(members(found, IntStream.range(0, delta.rows()))).isEqualTo(expected);

    RowSet matched = new RowSet(delta.rows());
    matched.addRange(0, delta.rows());
    ValueMatcher matcher = delta.values(column.id()).matcher(ranges);
    for (int from = 0; from < delta.rows(); from += ValueMatcher.MAX_ROWS) {
      matcher.retain(
          from,
          Math.min(ValueMatcher.MAX_ROWS, delta.rows() - from),
          matched.zone(from / ValueMatcher.MAX_ROWS));
    }
    assertThat(members(matched, present(values))).isEqualTo(expected);
  }

  private static IntStream present(Vector values) {
    return IntStream.range(0, values.size()).filter(row -> !values.isNull(row));
  }

  private static int[] members(RowSet set, IntStream rows) {
    return rows.filter(
            row -> {
              long[] zone = set.zone(row / ValueMatcher.MAX_ROWS);
              return zone != null && Bitmaps.get(zone, row % ValueMatcher.MAX_ROWS);
            })
        .toArray();
  }
}
