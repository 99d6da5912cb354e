package io.colstore.spark.table;

import io.colstore.spark.session.Locations;
import io.colstore.spark.type.StoreTypes;
import io.colstore.spark.write.WriteOptions;
import io.colstore.store.definition.Definition;
import io.colstore.store.definition.Setting;
import io.colstore.store.error.ColstoreException;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.apache.spark.sql.catalyst.util.CharVarcharUtils;
import org.apache.spark.sql.connector.catalog.TableCatalog;
import org.apache.spark.sql.connector.expressions.Transform;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;

/** A table as {@code CREATE TABLE} states it. */
public record Declaration(StructType schema, Transform[] layout, CaseInsensitiveStringMap options) {
  /** What Spark and Hive put among the properties for their own use. */
  private static final Set<String> RESERVED =
      Set.of(
          "path",
          "clusteringColumns",
          "transient_lastDdlTime",
          TableCatalog.PROP_PROVIDER,
          TableCatalog.PROP_OWNER,
          TableCatalog.PROP_LOCATION,
          TableCatalog.PROP_EXTERNAL,
          TableCatalog.PROP_TABLE_TYPE,
          TableCatalog.PROP_IS_MANAGED_LOCATION);

  /** Whether the format after {@code USING} is this one, by its short name or by its class. */
  public static boolean isColstore(String provider) {
    return provider.equalsIgnoreCase("colstore")
        || provider.equals("io.colstore.spark.ColstoreSource");
  }

  public static boolean isReserved(String key) {
    return RESERVED.contains(key);
  }

  public Definition define() {
    WriteOptions given = WriteOptions.of(options).with(DeltaClusterBy.toSpark(layout));
    Map<String, String> properties = new HashMap<>(given.properties());
    options
        .asCaseSensitiveMap()
        .forEach(
            (key, value) -> {
              if (isUsersOwn(key)) {
                properties.put(key, value);
              }
            });
    return given.partitioned(Definition.create(StoreTypes.columns(schema), properties));
  }

  /** Refuses to stand for an existing table that it does not agree with. */
  public void checkAdoptable(Definition existing, String location) {
    TableShape stored = TableShape.of(existing);
    if (!schema.isEmpty()
        && !stored.hasColumns(CharVarcharUtils.replaceCharVarcharWithStringInSchema(schema))) {
      throw new ColstoreException(
          "The table at %s has the schema (%s), not (%s). Leave out the columns to take it as it is, or overwrite it by its path with overwriteSchema."
              .formatted(location, stored.schema().toDDL(), schema.toDDL()));
    }
    WriteOptions.of(options).with(DeltaClusterBy.toSpark(layout)).checkAgainst(existing, location);
  }

  /**
   * Unknown OPTIONS, which Spark passes with and without a prefix, may be secrets; so may Hadoop's.
   */
  public boolean isUsersOwn(String key) {
    return !Setting.isKnown(key)
        && !isReserved(key)
        && !Locations.isHadoopSetting(key)
        && !key.startsWith(TableCatalog.OPTION_PREFIX)
        && !options.containsKey(TableCatalog.OPTION_PREFIX + key);
  }
}
