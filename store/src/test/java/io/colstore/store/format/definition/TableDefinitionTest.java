package io.colstore.store.format.definition;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Schema;
import io.colstore.store.data.type.Type;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.io.ByteReader;
import io.colstore.store.io.ByteWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TableDefinitionTest {
  private static final List<Field> COLUMNS =
      List.of(
          Field.of("id", Type.Primitive.INT),
          Field.of("Größe, in `m`", Type.Primitive.DOUBLE),
          Field.of("a.b", Type.Primitive.STRING),
          Field.of("tags", new Type.Repeated(Field.of("element", Type.Primitive.STRING), false)));

  @Test
  void takesOrdinarySpellingsAndFollowsARename() {
    TableDefinition table =
        TableDefinition.create(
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
    assertThat(stored(table)).isEqualTo(table);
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
    assertThatThrownBy(() -> TableDefinition.create(COLUMNS, Map.of(key, value)))
        .isInstanceOf(ColstoreException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void refusesNarrowingDroppedKeysAndEndlessNesting() {
    TableDefinition table = TableDefinition.create(COLUMNS, Map.of("primaryKey", "id"));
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
    assertThatThrownBy(() -> TableDefinition.create(List.of(deep), Map.of()))
        .hasMessageContaining("levels deep");
  }

  @Test
  void namesIgnoreCaseUnderscoresAndHyphensButMustAgree() {
    assertThat(
            TableDefinition.create(
                    COLUMNS, Map.of("primary_key", "id", "Primary-Key", " ID", "my_key", "x"))
                .properties())
        .isEqualTo(Map.of("primaryKey", "id", "my_key", "x"));
    assertThatThrownBy(
            () -> TableDefinition.create(COLUMNS, Map.of("delta_rows", "1", "deltaRows", "2")))
        .hasMessageContainingAll("delta_rows", "different values");
  }

  private static TableDefinition stored(TableDefinition table) {
    ByteWriter out = new ByteWriter();
    DefinitionFormat.write(table, out);
    return DefinitionFormat.read(new ByteReader(out.toByteArray(), "test"));
  }

  @Test
  void storedPropertiesThatSpellASettingStayTheUsers() {
    Map<String, String> own =
        Map.of("primary_key", "id", "sort-key", "nope", "appendOnly", "true", "delta_rows", "few");
    TableDefinition plain = TableDefinition.create(COLUMNS, Map.of("sortKey", "id"));
    TableDefinition table =
        stored(
            new TableDefinition(
                plain.id(),
                plain.schema(),
                plain.lastFieldId(),
                plain.keys(),
                Map.of(),
                own,
                Map.of()));

    TableDefinition changed =
        stored(table.withProperties(Map.of("retention", "1 day")).withColumns(COLUMNS));
    assertThat(changed.own()).isEqualTo(own);
    assertThat(changed.primaryKey()).isEmpty();
    assertThat(changed.appendOnly()).isFalse();
    TableDefinition unset = table.withProperties(Collections.singletonMap("sort-key", null));
    assertThat(unset.properties()).doesNotContainKey("sort-key").containsEntry("sortKey", "id");
    assertThat(stored(table.withProperties(Map.of("appendOnly", "true"))).appendOnly()).isTrue();
  }

  @Test
  void newColumnsKeepWhatStillSuitsThem() {
    TableDefinition plain =
        TableDefinition.create(
            COLUMNS,
            Map.of(
                "primaryKey",
                "id",
                "sortKey",
                "id,a.b",
                "sequenceColumn",
                "a.b",
                "deltaRows",
                "5"));
    TableDefinition table =
        plain
            .withIndex("by_id", "id")
            .withIndex("by_text", "a.b")
            .withChecks(Map.of("positive", "id > 0"))
            .withPartitions(
                List.of(
                    new Partitioner(Partitioner.Kind.BUCKET, 1, 4),
                    new Partitioner(Partitioner.Kind.IDENTITY, 3, 0)));

    TableDefinition replaced =
        table.withColumns(
            List.of(COLUMNS.getLast().withName("a.b"), Field.of("ID", Type.Primitive.STRING)));

    int id = replaced.schema().columns().getLast().id();
    assertThat(replaced.id()).isNotEqualTo(table.id());
    assertThat(replaced.keys())
        .isEqualTo(
            new KeyColumns(
                List.of(),
                List.of(id),
                List.of(),
                List.of(new KeyColumns.Index("by_id", id)),
                List.of(new Partitioner(Partitioner.Kind.BUCKET, id, 4))));
    assertThat(replaced.deltaRows()).isEqualTo(5);
    assertThat(replaced.checks()).isEqualTo(table.checks());
  }
}
