package io.colstore.store.format.definition;

import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Schema;
import io.colstore.store.data.type.Type;
import io.colstore.store.error.ColstoreException;
import java.io.Serializable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A table apart from its rows. Every change gives a new, checked definition.
 *
 * @param id new when a table is created or replaced, and kept through every other change
 * @param lastFieldId the greatest id that a field of this table ever had
 * @param settings those that were set and are not about columns
 * @param own the user's own properties. One that was stored before its name became a setting's
 *     stays here, and has no effect
 * @param checks CHECK constraints as SQL text, by name; the engine enforces them
 */
public record TableDefinition(
    UUID id,
    Schema schema,
    int lastFieldId,
    KeyColumns keys,
    Map<TableProperty, String> settings,
    Map<String, String> own,
    Map<String, String> checks)
    implements Serializable {
  /** No segment has more rows, whatever {@code segmentRows} allows. */
  public static final int MAX_SEGMENT_ROWS = 1 << 24;

  private static final int DEFAULT_SEGMENT_ROWS = 1 << 20;
  private static final int DEFAULT_DELTA_ROWS = 1 << 15;

  public static TableDefinition create(List<Field> columns, Map<String, String> properties) {
    FieldIds ids = new FieldIds(0);
    Schema schema = ids.assign(columns.stream().map(TableDefinition::asNew).toList());
    return new TableDefinition(
            UUID.randomUUID(), schema, ids.last(), KeyColumns.NONE, Map.of(), Map.of(), Map.of())
        .withProperties(properties);
  }

  private static Field asNew(Field field) {
    Type type = field.type();
    return field
        .withId(Field.NEW)
        .withInitial(null)
        .withType(type.withChildren(type.children().stream().map(TableDefinition::asNew).toList()));
  }

  /**
   * Sets properties as a user names them; a null value removes one. An own property that spells a
   * setting is removed by exactly its name, which leaves the setting alone.
   */
  public TableDefinition withProperties(Map<String, ? extends @Nullable String> changes) {
    Map<String, String> newOwn = new HashMap<>(own);
    Map<TableProperty, String> spellings = new EnumMap<>(TableProperty.class);
    TableDefinition changed = this;
    for (Map.Entry<String, ? extends @Nullable String> change : changes.entrySet()) {
      String name = change.getKey();
      String value = change.getValue();
      TableProperty setting = TableProperty.named(name);
      boolean wasOwn = newOwn.remove(name) != null;
      if (setting == null && value != null) {
        newOwn.put(name, value);
      } else if (setting != null && (value != null || !wasOwn)) {
        TableDefinition next = changed.with(setting, value);
        String other = spellings.put(setting, name);
        if (other != null && !next.equals(changed)) {
          throw new ColstoreException(
              "'%s' and '%s' both name the setting %s, with different values. Give only one of them."
                  .formatted(other, name, setting.key()));
        }
        if (value != null) {
          // The properties could not show both under one name.
          newOwn.remove(setting.key());
        }
        changed = next;
      }
    }
    changed.keys.check(schema);
    return new TableDefinition(
        id, schema, lastFieldId, changed.keys, changed.settings, Map.copyOf(newOwn), checks);
  }

  /** Unchecked, since the keys need only fit together once all are set. */
  private TableDefinition with(TableProperty setting, @Nullable String value) {
    KeyColumns newKeys = keys;
    Map<TableProperty, String> newSettings = new HashMap<>(settings);
    if (keys.of(setting) != null) {
      newKeys = keys.with(setting, value == null ? "" : value, schema);
    } else if (value == null) {
      newSettings.remove(setting);
    } else {
      newSettings.put(setting, setting.normalize(value));
    }
    return new TableDefinition(
        id, schema, lastFieldId, newKeys, Map.copyOf(newSettings), own, checks);
  }

  /**
   * A new table with these columns, to replace this one. It has the same settings, properties and
   * checks, and the keys, indexes and partitioners whose columns are still there by name and suit.
   */
  public TableDefinition withColumns(List<Field> columns) {
    TableDefinition fresh = create(columns, Map.of());
    return new TableDefinition(
        fresh.id,
        fresh.schema,
        fresh.lastFieldId,
        keys.carriedOver(schema, fresh.schema),
        settings,
        own,
        checks);
  }

  /**
   * Changes the columns. Fields keep their ids, and new ones have {@link Field#NEW}. A type may
   * only widen. The indexes of a dropped column go with it; a key's column cannot be dropped.
   */
  public TableDefinition withSchema(List<Field> columns) {
    FieldIds ids = new FieldIds(lastFieldId);
    Schema changed = ids.assign(columns);
    new SchemaChangeRules(schema, changed).check(keys);
    KeyColumns kept =
        keys.withIndexes(
            keys.indexes().stream().filter(index -> changed.contains(index.field())).toList());
    kept.check(changed);
    return new TableDefinition(id, changed, ids.last(), kept, settings, own, checks);
  }

  /** Adds an index under a name that no other has. */
  public TableDefinition withIndex(String name, String column) {
    if (keys.index(name) != null) {
      throw new ColstoreException("The index `" + name + "` exists already.");
    }
    List<KeyColumns.Index> indexes = new ArrayList<>(keys.indexes());
    indexes.add(new KeyColumns.Index(name, schema.column(column, "the index `" + name + "`").id()));
    return withIndexes(indexes);
  }

  public TableDefinition withoutIndex(String name) {
    return withIndexes(
        keys.indexes().stream().filter(index -> !index.name().equalsIgnoreCase(name)).toList());
  }

  private TableDefinition withIndexes(List<KeyColumns.Index> indexes) {
    KeyColumns changed = keys.withIndexes(indexes);
    changed.check(schema);
    return new TableDefinition(id, schema, lastFieldId, changed, settings, own, checks);
  }

  /** Partitions a table that is yet to be created. */
  public TableDefinition withPartitions(List<Partitioner> partitions) {
    KeyColumns changed = keys.withPartitions(partitions);
    changed.check(schema);
    return new TableDefinition(id, schema, lastFieldId, changed, settings, own, checks);
  }

  public TableDefinition withChecks(Map<String, String> checks) {
    return new TableDefinition(id, schema, lastFieldId, keys, settings, own, Map.copyOf(checks));
  }

  /** Adds properties of the user's own, whatever their names spell. */
  public TableDefinition withOwn(Map<String, String> added) {
    Map<String, String> all = new HashMap<>(own);
    all.putAll(added);
    return new TableDefinition(id, schema, lastFieldId, keys, settings, Map.copyOf(all), checks);
  }

  public TableDefinition withIdentity(UUID id, int lastFieldId) {
    return new TableDefinition(id, schema, lastFieldId, keys, settings, own, checks);
  }

  /** The properties that were set, with column lists spelled by the columns' present names. */
  public Map<String, String> properties() {
    Map<String, String> properties = new TreeMap<>(own);
    settings.forEach((setting, value) -> properties.put(setting.key(), value));
    for (TableProperty setting : TableProperty.values()) {
      List<Integer> ids = keys.of(setting);
      if (ids != null && !ids.isEmpty()) {
        properties.put(
            setting.key(), ColumnList.format(columns(ids).stream().map(Field::name).toList()));
      }
    }
    return properties;
  }

  /** The columns that every segment should have an index on. */
  public List<Integer> indexed() {
    return Stream.concat(
            keys.primary().stream(), keys.indexes().stream().map(KeyColumns.Index::field))
        .distinct()
        .toList();
  }

  public List<Field> sortKey() {
    return columns(keys.sort());
  }

  public List<Field> primaryKey() {
    return columns(keys.primary());
  }

  public List<Field> sequence() {
    return columns(keys.sequence());
  }

  private List<Field> columns(List<Integer> ids) {
    return ids.stream().map(schema::field).toList();
  }

  public int segmentRows() {
    return rows(TableProperty.SEGMENT_ROWS, DEFAULT_SEGMENT_ROWS);
  }

  public int deltaRows() {
    return rows(TableProperty.DELTA_ROWS, Math.min(DEFAULT_DELTA_ROWS, segmentRows()));
  }

  private int rows(TableProperty setting, int fallback) {
    String value = settings.get(setting);
    return value == null ? fallback : (int) Math.min(MAX_SEGMENT_ROWS, Long.parseLong(value));
  }

  public boolean autoMerge() {
    return !"false".equals(settings.get(TableProperty.AUTO_MERGE));
  }

  public Duration retention() {
    return Durations.parse(
        settings.getOrDefault(TableProperty.RETENTION, "24 hours"), TableProperty.RETENTION.key());
  }

  /** What a release must know to write to the table: the settings that format 1 does not have. */
  public List<String> writerFeatures() {
    List<String> features = new ArrayList<>();
    if (appendOnly()) {
      features.add(TableProperty.APPEND_ONLY.key());
    }
    if (settings.containsKey(TableProperty.PARTITION_OVERWRITE_MODE)) {
      features.add(TableProperty.PARTITION_OVERWRITE_MODE.key());
    }
    return features;
  }

  /** Whether no commit may delete or change a row. */
  public boolean appendOnly() {
    return "true".equals(settings.get(TableProperty.APPEND_ONLY));
  }

  /** Whether a field was ever dropped, so that files may hold values which no column shows. */
  public boolean hasDroppedFields() {
    return schema.fields().count() < lastFieldId;
  }
}
