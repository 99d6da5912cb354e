package io.colstore.spark.catalog;

import io.colstore.spark.catalog.table.IndexCommands;
import io.colstore.spark.catalog.table.TableDeclaration;
import io.colstore.spark.catalog.table.TableDescription;
import io.colstore.spark.convert.type.StoreTypes;
import io.colstore.store.data.type.Field;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.definition.TableProperty;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.table.Table;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.spark.sql.connector.catalog.TableCatalog;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.MetadataBuilder;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.jspecify.annotations.Nullable;

/**
 * An entry that release 1 made in Spark's default catalog. It alone may hold comments, defaults,
 * the user's own properties and a {@code partitionOverwriteMode}. They hold as they are, and move
 * into the table when that is next altered or replaced.
 */
record ReleaseOneEntry(TableDeclaration declared, TableLocation place) {
  /** The names that release 1 took for settings, in any letter case. */
  private static final Set<TableProperty> SETTINGS =
      EnumSet.range(TableProperty.SORT_KEY, TableProperty.RETENTION);

  /** The latest version. Release 1 created a managed table only when it first loaded it. */
  Snapshot open() {
    Table table = Table.at(place.storage());
    Snapshot latest = table.find();
    if (latest == null && place.managed() && place.storage().find("") != null) {
      var settings = new CaseInsensitiveStringMap(properties(ReleaseOneEntry::isSetting));
      TableDefinition first =
          new TableDeclaration(declared.schema(), declared.layout(), settings).define();
      return table.create(first.withOwn(own()), "CREATE").orAppend().commit();
    }
    return latest != null ? latest : table.latest();
  }

  /** Commits what only the entry holds. */
  void migrate() {
    if (!place.managed() && Table.at(place.storage()).find() == null) {
      return;
    }
    Snapshot latest = open();
    TableDefinition whole = over(latest.definition());
    if (!whole.equals(latest.definition())) {
      IndexCommands.redefine(place.storage(), latest, whole, "ALTER");
    }
  }

  /** The stored definition, with what only the entry holds. */
  TableDefinition over(TableDefinition stored) {
    TableDefinition whole = withMetadata(stored).withOwn(own());
    String mode = overwriteMode();
    return mode == null || stored.settings().containsKey(TableProperty.PARTITION_OVERWRITE_MODE)
        ? whole
        : whole.withProperties(Map.of(TableProperty.PARTITION_OVERWRITE_MODE.key(), mode));
  }

  @Nullable String overwriteMode() {
    return declared
        .options()
        .get(TableCatalog.OPTION_PREFIX + TableProperty.PARTITION_OVERWRITE_MODE.key());
  }

  private Map<String, String> own() {
    return properties(key -> declared.isUsersOwn(key) && !isSetting(key));
  }

  private static boolean isSetting(String key) {
    return SETTINGS.stream().anyMatch(setting -> setting.key().equalsIgnoreCase(key.strip()));
  }

  private Map<String, String> properties(java.util.function.Predicate<String> wanted) {
    Map<String, String> properties = new HashMap<>(declared.options().asCaseSensitiveMap());
    properties.keySet().removeIf(wanted.negate());
    return properties;
  }

  /** The entry's comments and defaults, unless the table has other columns by now. */
  private TableDefinition withMetadata(TableDefinition stored) {
    TableDescription shape = TableDescription.of(stored);
    if (!shape.hasColumns(declared.schema())) {
      return stored;
    }
    List<Field> columns = new ArrayList<>(stored.schema().columns());
    for (int i = 0; i < columns.size(); i++) {
      StructField field = shape.schema().fields()[i];
      Metadata both =
          new MetadataBuilder()
              .withMetadata(field.metadata())
              .remove("CURRENT_DEFAULT")
              .withMetadata(declared.schema().fields()[i].metadata())
              .build();
      if (!both.equals(field.metadata())) {
        var changed = new StructType().add(field.name(), field.dataType(), field.nullable(), both);
        columns.set(
            i, columns.get(i).withAttributes(StoreTypes.columns(changed).getFirst().attributes()));
      }
    }
    return columns.equals(stored.schema().columns()) ? stored : stored.withSchema(columns);
  }
}
