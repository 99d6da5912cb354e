package io.colstore.spark.write;

import io.colstore.spark.convert.partition.PartitionTransforms;
import io.colstore.spark.session.OptionValues;
import io.colstore.spark.session.PropertyNames;
import io.colstore.spark.session.RefusedOptions;
import io.colstore.spark.session.StatementOptions;
import io.colstore.spark.session.TimeTravel;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.format.definition.ColumnList;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.definition.TableProperty;
import io.colstore.store.format.log.Action;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.connector.expressions.Transform;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.jspecify.annotations.Nullable;

/**
 * The options of a write that colstore knows. The others are dropped, since they may be secrets.
 *
 * @param properties table properties, by their usual spelling
 * @param partitions none if the write does not say
 * @param progress the batch that the write is, of a stream or of a {@code txnAppId}
 */
public record WriteOptions(
    Map<String, String> properties,
    List<Transform> partitions,
    boolean overwriteSchema,
    boolean mergeSchema,
    OverwriteScope scope,
    Action.@Nullable Progress progress,
    @Nullable String userMetadata) {
  public static final WriteOptions NONE = of(new StatementOptions(Map.of()));

  private static final String APP_ID = "txnAppId";
  private static final String APP_VERSION = "txnVersion";

  public static WriteOptions of(CaseInsensitiveStringMap options) {
    return of(StatementOptions.of(options));
  }

  /** Refuses what it cannot obey. */
  public static WriteOptions of(StatementOptions options) {
    options.refuse(RefusedOptions.WRITES);
    if (TimeTravel.isAsked(options)) {
      throw new ColstoreException("versionAsOf and timestampAsOf are options of reads only.");
    }
    Map<String, String> properties = PropertyNames.settings(options);
    // As an option it is about this write alone.
    properties.remove(TableProperty.PARTITION_OVERWRITE_MODE.key());
    return new WriteOptions(
        properties,
        List.of(),
        options.flag("overwriteSchema"),
        options.flag("mergeSchema"),
        OverwriteScope.of(options),
        progress(options),
        options.get("userMetadata"));
  }

  private static Action.@Nullable Progress progress(StatementOptions options) {
    String id = options.get(APP_ID);
    String version = options.get(APP_VERSION);
    if (id == null && version == null) {
      return null;
    }
    if (id == null || version == null) {
      throw new ColstoreException("Give both " + APP_ID + " and " + APP_VERSION + ", or neither.");
    }
    return new Action.Progress(id, OptionValues.number(APP_VERSION, version, 0, Long.MAX_VALUE));
  }

  /** Whether the write may change the table's columns. */
  public boolean changesColumns() {
    return overwriteSchema || mergeSchema;
  }

  /** These options for a stream, whose output mode says what it replaces. */
  public WriteOptions forStream() {
    if (progress != null || scope.replaceWhere() != null) {
      throw new ColstoreException(
          "A stream takes neither replaceWhere nor txnAppId. Give them to a write in foreachBatch.");
    }
    return with(OverwriteScope.ALL_ROWS);
  }

  /** These options for one batch of a stream. */
  public WriteOptions once(String stream, long batch) {
    var thisBatch = new Action.Progress(stream, batch);
    return new WriteOptions(
        properties, partitions, overwriteSchema, mergeSchema, scope, thisBatch, userMetadata);
  }

  public WriteOptions with(OverwriteScope other) {
    return new WriteOptions(
        properties, partitions, overwriteSchema, mergeSchema, other, progress, userMetadata);
  }

  /** These options over some table properties. */
  public WriteOptions over(Map<String, String> defaults) {
    Map<String, String> all = new LinkedHashMap<>(defaults);
    all.putAll(properties);
    return with(all, partitions);
  }

  private WriteOptions with(Map<String, String> newProperties, List<Transform> newPartitions) {
    return new WriteOptions(
        newProperties, newPartitions, overwriteSchema, mergeSchema, scope, progress, userMetadata);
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
      String given = all.put(TableProperty.SORT_KEY.key(), ColumnList.format(columns));
      if (given != null
          && !spelledAlike(ColumnList.parse(given, TableProperty.SORT_KEY), columns)) {
        throw new ColstoreException(
            "sortKey '%s' and CLUSTER BY %s differ. Give only one of them."
                .formatted(given, columns));
      }
    }
    return with(all, partitioning);
  }

  private static boolean spelledAlike(List<String> left, List<String> right) {
    return ColumnList.format(left).equalsIgnoreCase(ColumnList.format(right));
  }

  /** Refuses properties that would make the table behave otherwise than it does. */
  public void checkAgainst(TableDefinition table, String location) {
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

  void checkPartitions(TableDefinition table, String location) {
    if (!keepsPartitions(table)) {
      throw new ColstoreException(
          "The write is partitioned by %s, but the existing table %s by %s. Leave that out, or replace the table."
              .formatted(
                  partitions, location, Arrays.toString(PartitionTransforms.toSpark(table))));
    }
  }

  boolean keepsPartitions(TableDefinition table) {
    return partitions.isEmpty() || partitioned(table).equals(table);
  }

  /** A new table with these options' partitions, if they have any. */
  public TableDefinition partitioned(TableDefinition table) {
    return partitions.isEmpty()
        ? table
        : table.withPartitions(PartitionTransforms.toStore(partitions, table.schema()));
  }

  private static List<Object> effect(TableDefinition table) {
    return List.of(
        table.keys(),
        table.segmentRows(),
        table.deltaRows(),
        table.autoMerge(),
        table.retention(),
        table.writerFeatures(),
        OverwriteScope.UNSTATED.isDynamic(table, false));
  }

  /** The table with those of the properties that it has not set. */
  TableDefinition complete(TableDefinition table) {
    Map<String, String> unset = new HashMap<>(properties);
    unset.keySet().removeAll(table.properties().keySet());
    return table.withProperties(unset);
  }
}
