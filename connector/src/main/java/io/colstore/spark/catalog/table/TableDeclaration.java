package io.colstore.spark.catalog.table;

import io.colstore.spark.convert.type.StoreTypes;
import io.colstore.spark.session.PropertyNames;
import io.colstore.spark.session.RefusedOptions;
import io.colstore.spark.session.StatementOptions;
import io.colstore.spark.session.StorageLocations;
import io.colstore.spark.write.WriteOptions;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.format.definition.TableDefinition;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.apache.spark.sql.catalyst.util.CharVarcharUtils;
import org.apache.spark.sql.connector.catalog.TableCatalog;
import org.apache.spark.sql.connector.expressions.Transform;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;

/** A table as {@code CREATE TABLE} states it. */
public record TableDeclaration(
    StructType schema, Transform[] layout, CaseInsensitiveStringMap options) {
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

  public TableDefinition define() {
    WriteOptions given = given();
    return given.partitioned(
        TableDefinition.create(StoreTypes.columns(schema), given.properties()));
  }

  /** The settings, the user's own properties and the layout. Refuses what colstore cannot obey. */
  public WriteOptions given() {
    Map<String, String> own = new HashMap<>();
    options
        .asCaseSensitiveMap()
        .forEach(
            (key, value) -> {
              RefusedOptions.PROPERTIES.check(key, value);
              if (key.startsWith(TableCatalog.OPTION_PREFIX)) {
                RefusedOptions.TABLE_OPTIONS.check(
                    key.substring(TableCatalog.OPTION_PREFIX.length()), value);
              } else if (isUsersOwn(key) && PropertyNames.named(key) == null) {
                own.put(key, value);
              }
            });
    return settings(options.asCaseSensitiveMap()).over(own);
  }

  private WriteOptions settings(Map<String, String> properties) {
    return WriteOptions.NONE
        .over(PropertyNames.settings(new StatementOptions(properties)))
        .with(DeltaLakeSyntax.toSpark(layout));
  }

  /** Refuses to stand for an existing table that it does not agree with. */
  public void checkAdoptable(TableDefinition existing, String location) {
    TableDescription stored = TableDescription.of(existing);
    if (!schema.isEmpty()
        && !stored.hasColumns(CharVarcharUtils.replaceCharVarcharWithStringInSchema(schema))) {
      throw new ColstoreException(
          "The table at %s has the schema (%s), not (%s). Leave out the columns to take it as it is, or overwrite it by its path with overwriteSchema."
              .formatted(location, stored.schema().toDDL(), schema.toDDL()));
    }
    // What release 1 stored as the user's own is still that, though it now spells a setting.
    Map<String, String> properties = new HashMap<>(options.asCaseSensitiveMap());
    properties.entrySet().removeAll(existing.own().entrySet());
    settings(properties).checkAgainst(existing, location);
  }

  /**
   * Whether a property may be stored, unless it is a setting. Unknown OPTIONS, which Spark passes
   * with and without a prefix, may be secrets; so may Hadoop's.
   */
  public boolean isUsersOwn(String key) {
    return !isReserved(key)
        && !StorageLocations.isHadoopSetting(key)
        && !key.startsWith(TableCatalog.OPTION_PREFIX)
        && !options.containsKey(TableCatalog.OPTION_PREFIX + key);
  }
}
