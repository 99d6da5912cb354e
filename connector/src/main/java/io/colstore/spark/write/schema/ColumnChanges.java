package io.colstore.spark.write.schema;

import io.colstore.spark.convert.type.SparkTypes;
import io.colstore.spark.convert.type.StoreTypes;
import io.colstore.spark.convert.vector.RowCollector;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Type;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.format.definition.TableDefinition;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.connector.catalog.TableChange;

/**
 * Changes columns without touching data. Spark works out the new columns, and each then takes over
 * the id that the files know it by.
 */
public final class ColumnChanges {
  private ColumnChanges() {}

  /** Refuses a type that is not wider, and the loss of a column that a key or a CHECK names. */
  public static TableDefinition apply(TableDefinition table, TableChange.ColumnChange change) {
    TableDefinition changed =
        withColumns(table, List.of(change), change instanceof TableChange.RenameColumn);
    if (change instanceof TableChange.AddColumn added && added.defaultValue() != null) {
      changed = withInitial(changed, added);
    }
    CheckConstraints.of(changed);
    return changed;
  }

  /** Whether {@link #applyAll} can make this change: it adds a last column with no default. */
  public static boolean isPlainAddition(TableChange change) {
    return change instanceof TableChange.AddColumn added
        && added.defaultValue() == null
        && added.position() == null;
  }

  /** Makes many plain additions and changes of type, for the price of one pass over the columns. */
  public static TableDefinition applyAll(TableDefinition table, List<TableChange> changes) {
    TableDefinition changed = withColumns(table, changes, false);
    CheckConstraints.of(changed);
    return changed;
  }

  private static TableDefinition withColumns(
      TableDefinition table, List<TableChange> changes, boolean renames) {
    List<Field> before = table.schema().columns();
    List<Field> after = StoreTypes.columns(AlteredColumns.of(SparkTypes.struct(before), changes));
    return table.withSchema(carry(before, after, renames));
  }

  /** Whether a write may make this change by itself: it adds a column, or widens one. */
  public static boolean isEvolution(TableDefinition table, TableChange.ColumnChange change) {
    if (!(change instanceof TableChange.UpdateColumnType)) {
      return change instanceof TableChange.AddColumn;
    }
    try {
      // The text holds the store's types alone, so a change of collation does not count.
      TableDefinition part = affected(table, change.fieldNames()[0]);
      return !apply(part, change).schema().toString().equals(part.schema().toString());
    } catch (ColstoreException notWider) {
      return false;
    }
  }

  /** The column alone, unless something else in the table may stand in the way of its change. */
  private static TableDefinition affected(TableDefinition table, String name) {
    Field column = table.schema().find(name);
    return column == null
            || !table.checks().isEmpty()
            || table.keys().partitions().stream().anyMatch(by -> by.field() == column.id())
        ? table
        : TableDefinition.create(List.of(column), Map.of());
  }

  /** A rename moves no field, and no other change renames one. */
  private static List<Field> carry(List<Field> before, List<Field> after, boolean byPosition) {
    Map<String, Field> byName = before.stream().collect(Collectors.toMap(Field::name, f -> f));
    List<Field> carried = new ArrayList<>();
    for (Field field : after) {
      Field old = byPosition ? before.get(carried.size()) : byName.get(field.name());
      carried.add(old == null ? field : carry(old, field, byPosition));
    }
    return carried;
  }

  private static Field carry(Field old, Field field, boolean byPosition) {
    if (SparkTypes.struct(List.of(old)).equals(SparkTypes.struct(List.of(field)))) {
      return old;
    }
    Type type =
        switch (field.type()) {
          case Type.Struct(List<Field> parts) when old.type() instanceof Type.Struct struct ->
              new Type.Struct(carry(struct.children(), parts, byPosition));
          case Type.Repeated(Field element, boolean map)
              when old.type() instanceof Type.Repeated repeated ->
              new Type.Repeated(carry(repeated.element(), element, byPosition), map);
          default -> field.type();
        };
    return new Field(
        old.id(), field.name(), type, field.nullable(), old.initial(), field.attributes());
  }

  /** Gives the rows that exist the default of a new column, whose parts have their ids by now. */
  private static TableDefinition withInitial(TableDefinition table, TableChange.AddColumn added) {
    if (added.fieldNames().length > 1) {
      throw new ColstoreException(
          "The nested field `" + String.join(".", added.fieldNames()) + "` cannot have a default.");
    }
    List<Field> columns = new ArrayList<>(table.schema().columns());
    Field column = table.schema().column(added.fieldNames()[0], "ADD COLUMN");
    RowCollector row = new RowCollector(List.of(column.withNullable(true)));
    row.add(new GenericInternalRow(new Object[] {added.defaultValue().getValue().value()}));
    row.drainTo(
        batch -> columns.set(columns.indexOf(column), column.withInitial(batch.child(0).get(0))));
    return table.withSchema(columns);
  }
}
