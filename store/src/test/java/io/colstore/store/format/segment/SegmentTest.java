package io.colstore.store.format.segment;

import static io.colstore.store.testing.TestTable.range;
import static io.colstore.store.testing.TestTable.row;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.memory.MappedFiles;
import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.predicate.Ranges;
import io.colstore.store.data.predicate.SqlFilter;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.maintenance.merge.MergeGoal;
import io.colstore.store.testing.TableTest;
import io.colstore.store.testing.TestTable;
import io.colstore.store.write.TableWriter;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SegmentTest extends TableTest {
  private static final Field POINT =
      Field.of("p", new Type.Struct(List.of(TestTable.NUMBER, TestTable.TEXT)));
  private static final Field LISTS =
      Field.of("a", new Type.Repeated(Field.of("element", new Type.Repeated(POINT, false)), false));

  @ParameterizedTest
  @ValueSource(strings = {"deltaRows=100", "deltaRows=0", "segmentRows=2"})
  void nestedValuesKeepNullAtEveryLevel(String layout) {
    List<List<Object>> rows =
        List.of(
            row(3, null, null),
            row(2, row(null, null), row()),
            row(1, row(5, ""), row(null, row(), row(null, row(null, "x"), row(1, null)))),
            row(0, row(6, "b"), row((Object) row((Object) row(2, "y")))));
    t.create(List.of(TestTable.KEY, POINT, LISTS), layout, "sortKey=k").append(rows);
    assertThat(t.rows()).containsExactlyInAnyOrderElementsOf(rows);
    t.begin().deleteWhere(t.between("k", 2, 3)).commit();
    t.table.merge(MergeGoal.FULL);
    assertThat(t.rows()).containsExactly(rows.get(3), rows.get(2), rows.get(0));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 100})
  void oldRowsAreReadAsTheNewSchemaWantsThem(int deltaRows) {
    Type.Decimal wide = new Type.Decimal(30, 2);
    t.create("deltaRows=" + deltaRows, "index=n", "sortKey=n").append(range(1, 4));
    t.alter(
        table ->
            table.withSchema(
                List.of(
                    t.column("k").withType(new Type.Decimal(19, 0)).withName("id"),
                    t.column("n").withType(new Type.Decimal(12, 2)),
                    POINT.withInitial(TestTable.value(row(4, "z"))),
                    TestTable.TEXT)));
    t.alter(
        table ->
            table.withSchema(
                List.of(
                    t.column("id").withType(wide), t.column("n"), t.column("p"), t.column("s"))));
    int inner = t.column("p").type().children().getFirst().id();
    Predicate predicate =
        Predicate.and(
            List.of(
                t.between("n", 200, 301),
                SqlFilter.less(t.column("id"), Scalars.fromDecimal(wide, BigInteger.valueOf(201)))
                    .whenTrue(),
                new Predicate.Test(inner, Ranges.between(new Value.OfLong(4), null)),
                new Predicate.Null(t.column("s").id(), true)));
    for (int merged = 0; merged < 2; merged++) {
      assertThat(t.rows(t.table.latest(), predicate))
          .extracting(row -> row.subList(1, 4))
          .containsExactly(row(200, row(4, "z"), null));
      t.append(List.of(row(null, 1, null, "new")));
      t.table.merge(MergeGoal.FULL);
    }
  }

  @Test
  void aFlippedByteGivesTheRightRowsOrNamesTheFile() throws IOException {
    t.create("deltaRows=0", "index=n").append(range(0, 20));
    Path file = directory.resolve("data").resolve(t.files("data").getFirst());
    byte[] sound = Files.readAllBytes(file);
    Predicate predicate = t.between("n", 1, 3);
    List<List<Object>> expected = t.rows(t.table.latest(), predicate);
    int noticed = 0;
    for (int at = 0; at < sound.length; at++) {
      byte[] damaged = sound.clone();
      damaged[at] ^= 0x10;
      MappedFiles.global().forget(file);
      Files.write(file, damaged);
      try {
        assertThat(t.rows(t.table.latest(), predicate)).isEqualTo(expected);
      } catch (ColstoreException e) {
        assertThat(e).hasMessageContaining(file.toString());
        noticed++;
      }
    }
    assertThat(noticed).isGreaterThan(200);
    Files.write(file, Arrays.copyOf(sound, sound.length / 2));
    assertThatThrownBy(t::rows)
        .hasMessageContaining(file.toString())
        .hasMessageContaining("cut short");
    Files.delete(file);
    assertThatThrownBy(t::rows)
        .hasMessageContaining(file.toString())
        .hasMessageContaining("missing");
  }

  @Test
  void largeDeletionsMoveToAFile() {
    t.create().append(range(0, 400_000));
    t.begin().deleteWhere(t.between("n", 0, 2)).commit();
    t.begin().deleteWhere(t.between("k", 0, 10)).commit();
    t.table.forget();
    assertThat(t.files("data")).anyMatch(name -> name.endsWith(".del"));
    assertThat(t.rows(t.table.latest(), t.between("k", 0, 15)))
        .extracting(List::getFirst)
        .containsExactly(10L, 11L, 12L, 13L);
    assertThat(t.table.latest().liveRows())
        .isEqualTo(LongStream.range(10, 400_000).filter(k -> k % 7 >= 2).count());
  }

  @Test
  void aWriterThatIsClosedUnfinishedLeavesNoFile() {
    TableDefinition definition = t.create("segmentRows=10").table.latest().definition();
    try (TableWriter writer = new TableWriter(t.table.storage(), definition, 1)) {
      writer.write(TestTable.batch(definition, range(0, 100)));
      assertThat(t.files("data")).isNotEmpty();
    }
    assertThat(t.files("data")).isEmpty();
  }
}
