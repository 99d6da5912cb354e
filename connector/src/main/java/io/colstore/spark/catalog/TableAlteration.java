package io.colstore.spark.catalog;

import io.colstore.spark.catalog.table.DeltaLakeSyntax;
import io.colstore.spark.catalog.table.IndexCommands;
import io.colstore.spark.catalog.table.TableDeclaration;
import io.colstore.spark.session.PropertyNames;
import io.colstore.spark.session.RefusedOptions;
import io.colstore.spark.session.StorageLocations;
import io.colstore.spark.write.schema.ColumnChanges;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.format.definition.ColumnList;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.definition.TableProperty;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.table.Table;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.apache.spark.sql.connector.catalog.CatalogV2Util;
import org.apache.spark.sql.connector.catalog.TableChange;
import org.apache.spark.sql.connector.expressions.NamedReference;
import org.jspecify.annotations.Nullable;
import scala.jdk.javaapi.CollectionConverters;

/** {@code ALTER TABLE}: one commit, which rewrites no data unless it adds an index. */
final class TableAlteration {
  private TableAlteration() {}

  static void commit(TableLocation place, List<TableChange> given) {
    List<TableChange> changes =
        given.stream().map(change -> DeltaLakeSyntax.toSpark(change, place.storage())).toList();
    Snapshot base = base(Table.at(place.storage()), changes);
    TableDefinition changed = base.definition();
    if (changes.stream().allMatch(ColumnChanges::isPlainAddition)) {
      IndexCommands.redefine(
          place.storage(), base, ColumnChanges.applyAll(changed, changes), "ALTER");
      return;
    }
    for (TableChange change : changes) {
      changed =
          switch (change) {
            case TableChange.ColumnChange column -> ColumnChanges.apply(changed, column);
            case TableChange.SetProperty set -> set(changed, set.property(), set.value());
            case TableChange.RemoveProperty unset -> set(changed, unset.property(), null);
            case TableChange.ClusterBy key ->
                set(changed, TableProperty.SORT_KEY.key(), columnList(key.clusteringColumns()));
            case TableChange.AddConstraint _, TableChange.DropConstraint _ ->
                ConstraintTranslator.set(
                    changed,
                    CatalogV2Util.collectConstraintChanges(
                        new NamedTable(place, base, false),
                        CollectionConverters.asScala(changes).toSeq()));
            default -> throw new ColstoreException("colstore cannot make the change " + change);
          };
    }
    IndexCommands.redefine(place.storage(), base, changed, "ALTER");
  }

  /** Spark has tested a new CHECK on some version, so rows that were added since must conflict. */
  private static Snapshot base(Table table, List<TableChange> changes) {
    for (TableChange change : changes) {
      if (change instanceof TableChange.AddConstraint added
          && added.validatedTableVersion() != null) {
        return table.at(Long.parseLong(added.validatedTableVersion()));
      }
    }
    return table.latest();
  }

  private static TableDefinition set(TableDefinition table, String key, @Nullable String value) {
    if (TableDeclaration.isReserved(key)) {
      throw new ColstoreException("The " + key + " of a colstore table cannot be changed.");
    }
    if (value != null && StorageLocations.isHadoopSetting(key)) {
      throw new ColstoreException(
          key + " may be a credential, and is not stored in a table. Set it in the session.");
    }
    if (value != null) {
      RefusedOptions.PROPERTIES.check(key, value);
    }
    TableProperty setting = PropertyNames.named(key);
    // An own property of release 1 may spell a setting. It goes in either case.
    boolean isOwn = table.own().containsKey(key);
    TableDefinition without =
        isOwn ? table.withProperties(Collections.singletonMap(key, null)) : table;
    return isOwn && value == null
        ? without
        : without.withProperties(
            Collections.singletonMap(setting == null ? key : setting.key(), value));
  }

  private static String columnList(NamedReference[] columns) {
    return ColumnList.format(
        Arrays.stream(columns).map(column -> String.join(".", column.fieldNames())).toList());
  }
}
