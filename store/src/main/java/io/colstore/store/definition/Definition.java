package io.colstore.store.definition;

import io.colstore.store.error.ColstoreException;
import io.colstore.store.type.Field;
import io.colstore.store.type.Schema;
import io.colstore.store.type.Type;
import java.io.Serializable;
import java.time.Duration;
import java.util.ArrayList;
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
 * @param values the settings that are not about columns, and the user's own properties
 * @param checks CHECK constraints as SQL text, by name; the engine enforces them
 */
public record Definition(
    UUID id,
    Schema schema,
    int lastFieldId,
    Keys keys,
    Map<String, String> values,
    Map<String, String> checks)
    implements Serializable {
  /** No segment has more rows, whatever {@code segmentRows} allows. */
  public static final int MAX_SEGMENT_ROWS = 1 << 24;

  private static final int DEFAULT_SEGMENT_ROWS = 1 << 20;
  private static final int DEFAULT_DELTA_ROWS = 1 << 15;

  public static Definition create(List<Field> columns, Map<String, String> properties) {
    FieldIds ids = new FieldIds(0);
    Schema schema = ids.assign(columns.stream().map(Definition::asNew).toList());
    return new Definition(UUID.randomUUID(), schema, ids.last(), Keys.NONE, Map.of(), Map.of())
        .withProperties(properties);
  }

  private static Field asNew(Field field) {
    Type type = field.type();
    return field
        .withId(Field.NEW)
        .withInitial(null)
        .withType(type.withChildren(type.children().stream().map(Definition::asNew).toList()));
  }

  /** Sets properties; a null value removes one. */
  public Definition withProperties(Map<String, ? extends @Nullable String> changes) {
    Keys newKeys = keys;
    Map<String, String> newValues = new HashMap<>(values);
    for (Map.Entry<String, ? extends @Nullable String> change : changes.entrySet()) {
      Setting setting = Setting.named(change.getKey());
      String key = setting == null ? change.getKey() : setting.key();
      String value = change.getValue();
      if (setting != null && keys.of(setting) != null) {
        newKeys = newKeys.with(setting, value == null ? "" : value, schema);
      } else if (value == null) {
        newValues.remove(key);
      } else {
        newValues.put(key, setting == null ? value : setting.normalize(value));
      }
    }
    newKeys.check(schema);
    return new Definition(id, schema, lastFieldId, newKeys, Map.copyOf(newValues), checks);
  }

  /**
   * Changes the columns. Fields keep their ids, and new ones have {@link Field#NEW}. A type may
   * only widen. The indexes of a dropped column go with it; a key's column cannot be dropped.
   */
  public Definition withSchema(List<Field> columns) {
    FieldIds ids = new FieldIds(lastFieldId);
    Schema changed = ids.assign(columns);
    new SchemaChange(schema, changed).check(keys);
    Keys kept =
        keys.withIndexes(
            keys.indexes().stream().filter(index -> changed.contains(index.field())).toList());
    kept.check(changed);
    return new Definition(id, changed, ids.last(), kept, values, checks);
  }

  /** Adds an index under a name that no other has. */
  public Definition withIndex(String name, String column) {
    if (keys.index(name) != null) {
      throw new ColstoreException("The index `" + name + "` exists already.");
    }
    List<Keys.Index> indexes = new ArrayList<>(keys.indexes());
    indexes.add(new Keys.Index(name, schema.column(column, "the index `" + name + "`").id()));
    return withIndexes(indexes);
  }

  public Definition withoutIndex(String name) {
    return withIndexes(
        keys.indexes().stream().filter(index -> !index.name().equalsIgnoreCase(name)).toList());
  }

  private Definition withIndexes(List<Keys.Index> indexes) {
    Keys changed = keys.withIndexes(indexes);
    changed.check(schema);
    return new Definition(id, schema, lastFieldId, changed, values, checks);
  }

  /** Partitions a table that is yet to be created. */
  public Definition withPartitions(List<Partitioner> partitions) {
    Keys changed = keys.withPartitions(partitions);
    changed.check(schema);
    return new Definition(id, schema, lastFieldId, changed, values, checks);
  }

  public Definition withChecks(Map<String, String> checks) {
    return new Definition(id, schema, lastFieldId, keys, values, Map.copyOf(checks));
  }

  public Definition withIdentity(UUID id, int lastFieldId) {
    return new Definition(id, schema, lastFieldId, keys, values, checks);
  }

  /** The properties that were set, with column lists spelled by the columns' present names. */
  public Map<String, String> properties() {
    Map<String, String> properties = new TreeMap<>(values);
    for (Setting setting : Setting.values()) {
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
    return Stream.concat(keys.primary().stream(), keys.indexes().stream().map(Keys.Index::field))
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
    return rows(Setting.SEGMENT_ROWS, DEFAULT_SEGMENT_ROWS);
  }

  public int deltaRows() {
    return rows(Setting.DELTA_ROWS, Math.min(DEFAULT_DELTA_ROWS, segmentRows()));
  }

  private int rows(Setting setting, int fallback) {
    String value = values.get(setting.key());
    return value == null ? fallback : (int) Math.min(MAX_SEGMENT_ROWS, Long.parseLong(value));
  }

  public boolean autoMerge() {
    return !"false".equals(values.get(Setting.AUTO_MERGE.key()));
  }

  public Duration retention() {
    String key = Setting.RETENTION.key();
    return Durations.parse(values.getOrDefault(key, "24 hours"), key);
  }
}
