package io.colstore.store.format.definition;

import io.colstore.store.data.type.Schema;
import io.colstore.store.data.type.TypeFormat;
import io.colstore.store.io.ByteReader;
import io.colstore.store.io.ByteWriter;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;

/** A definition as the log stores it. */
public final class DefinitionFormat {
  /**
   * The settings that are stored among the user's own properties. Any other name there is the
   * user's, so all other settings have a list of their own.
   */
  private static final Set<TableProperty> AMONG_OWN =
      Set.of(
          TableProperty.SEGMENT_ROWS,
          TableProperty.DELTA_ROWS,
          TableProperty.AUTO_MERGE,
          TableProperty.RETENTION);

  private DefinitionFormat() {}

  public static void write(TableDefinition definition, ByteWriter out) {
    UUID id = definition.id();
    KeyColumns keys = definition.keys();
    out.writeLong(id.getMostSignificantBits()).writeLong(id.getLeastSignificantBits());
    out.writeList(definition.schema().columns(), TypeFormat::writeField)
        .writeUnsigned(definition.lastFieldId());
    for (List<Integer> ids : List.of(keys.sort(), keys.primary(), keys.sequence())) {
      out.writeList(ids, (field, to) -> to.writeUnsigned(field));
    }
    out.writeList(
        keys.indexes(), (index, to) -> to.writeString(index.name()).writeUnsigned(index.field()));
    out.writeList(keys.partitions(), Partitioner::write);
    Map<String, String> properties = new HashMap<>(definition.own());
    Map<String, String> apart = new HashMap<>();
    definition
        .settings()
        .forEach(
            (setting, value) ->
                (AMONG_OWN.contains(setting) ? properties : apart).put(setting.key(), value));
    out.writeStrings(properties).writeStrings(definition.checks());
    if (!apart.isEmpty()) {
      out.writeStrings(apart);
    }
  }

  /** Reads to the end of a record. */
  public static TableDefinition read(ByteReader in) {
    UUID id = new UUID(in.readLong(), in.readLong());
    Schema schema = new Schema(in.readList(TypeFormat::readField));
    int lastFieldId = in.readCount();
    KeyColumns keys =
        new KeyColumns(
            in.readList(ByteReader::readCount),
            in.readList(ByteReader::readCount),
            in.readList(ByteReader::readCount),
            in.readList(from -> new KeyColumns.Index(from.readString(), from.readCount())),
            in.readList(Partitioner::read));
    Map<String, String> own = new HashMap<>(in.readStrings());
    Map<String, String> checks = in.readStrings();
    Map<String, String> apart = in.remaining() > 0 ? in.readStrings() : Map.of();
    Map<TableProperty, String> settings = new HashMap<>();
    for (TableProperty setting : TableProperty.values()) {
      String value =
          AMONG_OWN.contains(setting) ? own.remove(setting.key()) : apart.get(setting.key());
      if (value != null) {
        in.require(
            keys.of(setting) == null && setting.normalize(value).equals(value),
            "its properties make no sense");
        settings.put(setting, value);
      }
    }
    return new TableDefinition(
        id, schema, lastFieldId, keys, Map.copyOf(settings), Map.copyOf(own), checks);
  }
}
