package io.colstore.store.definition;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.store.error.ColstoreException;
import io.colstore.store.storage.ByteReader;
import io.colstore.store.storage.ByteWriter;
import io.colstore.store.type.Field;
import io.colstore.store.type.Schema;
import io.colstore.store.type.Type;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DefinitionTest {
  private static final List<Field> COLUMNS =
      List.of(
          Field.of("id", Type.Primitive.INT),
          Field.of("Größe, in `m`", Type.Primitive.DOUBLE),
          Field.of("a.b", Type.Primitive.STRING),
          Field.of("tags", new Type.Repeated(Field.of("element", Type.Primitive.STRING), false)));

  @Test
  void takesOrdinarySpellingsAndFollowsARename() {
    Definition table =
        Definition.create(
            COLUMNS,
            Map.of(
                "SORTKEY",
                " A.B ,`größe, in ``m```",
                "segmentrows",
                " 5 ",
                "Retention",
                "1 Day 12h",
                "autoMerge",
                "FALSE",
                "Owner",
                "ops"));
    assertThat(table.retention()).isEqualTo(Duration.ofHours(36));
    List<Field> columns = new ArrayList<>(table.schema().columns());
    columns.set(2, columns.get(2).withName("c"));
    assertThat(table.withSchema(columns).properties())
        .isEqualTo(
            Map.of(
                "sortKey",
                "c,`Größe, in ``m```",
                "segmentRows",
                "5",
                "retention",
                "1 day 12h",
                "autoMerge",
                "false",
                "Owner",
                "ops"));
    ByteWriter out = new ByteWriter();
    DefinitionFormat.write(table, out);
    assertThat(DefinitionFormat.read(new ByteReader(out.toByteArray(), "test"))).isEqualTo(table);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "sortKey|nope|nope",
        "sortKey|id,,a.b|commas",
        "index|tags|tags",
        "segmentRows|0|segmentRows",
        "deltaRows|-1|deltaRows",
        "segmentRows|many|many",
        "autoMerge|yes|true or false",
        "retention|24|length of time",
        "retention|2 fortnights|fortnights",
        "sequenceColumn|id|primaryKey"
      })
  void namesWhatIsWrong(String key, String value, String cause) {
    assertThatThrownBy(() -> Definition.create(COLUMNS, Map.of(key, value)))
        .isInstanceOf(ColstoreException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void refusesNarrowingDroppedKeysAndEndlessNesting() {
    Definition table = Definition.create(COLUMNS, Map.of("primaryKey", "id"));
    List<Field> columns = table.schema().columns();
    assertThatThrownBy(
            () -> table.withSchema(List.of(columns.getFirst().withType(Type.Primitive.SMALLINT))))
        .hasMessageContaining("widened");
    assertThatThrownBy(() -> table.withSchema(columns.subList(1, 2)))
        .hasMessageContaining("primaryKey");
    Field deep =
        Stream.iterate(COLUMNS.getFirst(), inner -> Field.of("x", new Type.Struct(List.of(inner))))
            .skip(Schema.MAX_DEPTH)
            .findFirst()
            .orElseThrow();
    assertThatThrownBy(() -> Definition.create(List.of(deep), Map.of()))
        .hasMessageContaining("levels deep");
  }
}
