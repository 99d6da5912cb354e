package io.colstore.spark.write;

import io.colstore.spark.partition.Transforms;
import io.colstore.spark.session.OptionValues;
import io.colstore.store.definition.ColumnList;
import io.colstore.store.definition.Definition;
import io.colstore.store.definition.Setting;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.type.Field;
import io.colstore.store.type.Schema;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.connector.expressions.Transform;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;

/**
 * The options of a write that colstore knows. The others are dropped, since they may be secrets.
 *
 * @param properties table properties, by their usual spelling
 * @param partitions none if the write does not say
 */
public record WriteOptions(
    Map<String, String> properties,
    List<Transform> partitions,
    boolean overwriteSchema,
    boolean mergeSchema) {
  private static final String OVERWRITE_SCHEMA = "overwriteSchema";
  private static final String MERGE_SCHEMA = "mergeSchema";

  /** Whether the options may ask for a change of the columns. */
  public static boolean mentionsSchema(CaseInsensitiveStringMap options) {
    return options.containsKey(OVERWRITE_SCHEMA) || options.containsKey(MERGE_SCHEMA);
  }

  public static WriteOptions of(CaseInsensitiveStringMap options) {
    if (options.containsKey("replaceWhere")) {
      throw new ColstoreException(
          "The option replaceWhere is not supported: the overwrite would replace every row. Use writeTo(table).overwrite(condition).");
    }
    Map<String, String> properties = new LinkedHashMap<>();
    for (Setting setting : Setting.values()) {
      String value = options.get(setting.key());
      if (value != null) {
        properties.put(setting.key(), value);
      }
    }
    return new WriteOptions(
        properties, List.of(), flag(options, OVERWRITE_SCHEMA), flag(options, MERGE_SCHEMA));
  }

  private static boolean flag(CaseInsensitiveStringMap options, String key) {
    return OptionValues.isFirst(key, options.getOrDefault(key, "false"), "true", "false");
  }

  /** These options with the sort key and the partitions that Spark's layout clauses ask for. */
  public WriteOptions with(Transform[] layout) {
    Map<String, String> all = new LinkedHashMap<>(properties);
    List<Transform> partitioning = new ArrayList<>();
    for (Transform transform : layout) {
      if (!transform.name().equals("cluster_by")) {
        partitioning.add(transform);
        continue;
      }
      List<String> columns =
          Arrays.stream(transform.references())
              .map(column -> String.join(".", column.fieldNames()))
              .toList();
      String given = all.put(Setting.SORT_KEY.key(), ColumnList.format(columns));
      if (given != null && !spelledAlike(ColumnList.parse(given, Setting.SORT_KEY), columns)) {
        throw new ColstoreException(
            "sortKey '"
                + given
                + "' and CLUSTER BY "
                + columns
                + " differ. Give only one of them.");
      }
    }
    return new WriteOptions(all, partitioning, overwriteSchema, mergeSchema);
  }

  private static boolean spelledAlike(List<String> left, List<String> right) {
    return ColumnList.format(left).equalsIgnoreCase(ColumnList.format(right));
  }

  /** Refuses properties that would make the table behave otherwise than it does. */
  public void checkAgainst(Definition table, String location) {
    checkPartitions(table, location);
    properties.forEach(
        (key, value) -> {
          if (!effect(table.withProperties(Map.of(key, value))).equals(effect(table))) {
            String present = table.properties().get(key);
            throw new ColstoreException(
                "%s is given as '%s', but the existing table %s %s. Leave it out, or overwrite the table to change it."
                    .formatted(
                        key,
                        value,
                        location,
                        present == null ? "does not set it" : "has '" + present + "'"));
          }
        });
  }

  void checkPartitions(Definition table, String location) {
    if (!partitions.isEmpty() && !partitioned(table).equals(table)) {
      throw new ColstoreException(
          "The write is partitioned by %s, but the existing table %s by %s. Leave that out, or replace the table."
              .formatted(partitions, location, Arrays.toString(Transforms.toSpark(table))));
    }
  }

  /** A new table with these options' partitions. */
  public Definition partitioned(Definition table) {
    return table.withPartitions(Transforms.toStore(partitions, table.schema()));
  }

  private static List<Object> effect(Definition table) {
    return List.of(
        table.keys(), table.segmentRows(), table.deltaRows(), table.autoMerge(), table.retention());
  }

  /** The table with those of the properties that it has not set. */
  Definition complete(Definition table) {
    Map<String, String> unset = new HashMap<>(properties);
    unset.keySet().removeAll(table.properties().keySet());
    return table.withProperties(unset);
  }

  /** The table with these properties in place of its own of the same names. */
  Definition replace(Definition table) {
    return table.withProperties(properties);
  }

  /** As {@link #replace(Definition)}, with new columns. A key whose columns are gone goes too. */
  Definition replace(Definition table, List<Field> columns) {
    Definition replaced = Definition.create(columns, Map.of()).withChecks(table.checks());
    for (Map.Entry<String, String> property : table.properties().entrySet()) {
      replaced = withIfValid(replaced, property);
    }
    List<Transform> kept =
        Arrays.stream(Transforms.toSpark(table))
            .filter(
                transform ->
                    Schema.find(columns, transform.references()[0].fieldNames()[0]) != null)
            .toList();
    return replace(replaced)
        .withPartitions(
            Transforms.toStore(partitions.isEmpty() ? kept : partitions, replaced.schema()));
  }

  private static Definition withIfValid(Definition table, Map.Entry<String, String> property) {
    try {
      return table.withProperties(Map.ofEntries(property));
    } catch (ColstoreException _) {
      return table;
    }
  }
}
