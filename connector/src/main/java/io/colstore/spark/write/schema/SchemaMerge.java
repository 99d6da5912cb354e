package io.colstore.spark.write.schema;

import io.colstore.spark.convert.type.SparkTypes;
import io.colstore.spark.shim.TypeInternals;
import io.colstore.store.format.definition.TableDefinition;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.sql.connector.catalog.TableChange;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.UpCastRule;

/** Finds what {@code mergeSchema} changes: it adds the columns that are new, and widens types. */
public final class SchemaMerge {
  private final boolean byName;
  private final TableDefinition table;
  private final List<TableChange> changes = new ArrayList<>();

  private SchemaMerge(TableDefinition table, boolean byName) {
    this.table = table;
    this.byName = byName;
  }

  /** The table as it has to be to take rows with these columns. */
  public static TableDefinition of(TableDefinition table, StructType given, boolean byName) {
    SchemaMerge merge = new SchemaMerge(table, byName);
    merge.structs(List.of(), SparkTypes.struct(table.schema().columns()), given);
    return merge.changes.isEmpty() ? table : ColumnChanges.applyAll(table, merge.changes);
  }

  private void structs(List<String> path, StructType stored, StructType given) {
    Map<String, StructField> names = FieldNames.index(stored);
    for (int i = 0; i < given.size(); i++) {
      StructField field = given.fields()[i];
      StructField known =
          byName ? names.get(field.name()) : i < stored.size() ? stored.fields()[i] : null;
      if (known == null) {
        evolve(
            TableChange.addColumn(
                below(path, field.name()).toArray(String[]::new),
                TypeInternals.asNullable(field.dataType())));
      } else {
        types(below(path, known.name()), known.dataType(), field.dataType());
      }
    }
  }

  private void types(List<String> path, DataType stored, DataType given) {
    if (stored instanceof StructType left && given instanceof StructType right) {
      structs(path, left, right);
    } else if (stored instanceof ArrayType left && given instanceof ArrayType right) {
      types(below(path, "element"), left.elementType(), right.elementType());
    } else if (stored instanceof MapType left && given instanceof MapType right) {
      types(below(path, "key"), left.keyType(), right.keyType());
      types(below(path, "value"), left.valueType(), right.valueType());
    } else if (!stored.equals(given) && UpCastRule.canUpCast(stored, given)) {
      evolve(TableChange.updateColumnType(path.toArray(String[]::new), given));
    }
  }

  private void evolve(TableChange change) {
    if (ColumnChanges.isEvolution(table, (TableChange.ColumnChange) change)) {
      changes.add(change);
    }
  }

  private static List<String> below(List<String> path, String name) {
    return Stream.concat(path.stream(), Stream.of(name)).toList();
  }
}
