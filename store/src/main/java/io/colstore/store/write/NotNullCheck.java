package io.colstore.store.write;

import io.colstore.store.data.type.Field;
import io.colstore.store.data.vector.ArrayVector;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.format.definition.TableDefinition;
import java.util.List;

/** Refuses NULL in a column that is NOT NULL or part of the primary key. */
final class NotNullCheck {
  private NotNullCheck() {}

  static void check(TableDefinition definition, StructVector batch) {
    List<Field> columns = definition.schema().columns();
    for (int i = 0; i < columns.size(); i++) {
      Field column = columns.get(i);
      if (batch.child(i).hasNulls() && definition.keys().primary().contains(column.id())) {
        throw new ColstoreException(
            "The column `" + column.name() + "` is in the primaryKey and cannot be NULL.");
      }
      check(column, column.name(), batch.child(i), 0);
    }
  }

  /** The fields of a NULL struct are NULL too, and those {@code inherited} NULLs are allowed. */
  private static void check(Field field, String name, Vector vector, int inherited) {
    if (!field.nullable() && vector.nullCount() > inherited) {
      throw new ColstoreException(
          "The column `" + name + "` is NOT NULL, and a row has NULL in it.");
    }
    List<Field> children = field.type().children();
    for (int i = 0; i < children.size(); i++) {
      String childName = name + "." + children.get(i).name();
      if (vector instanceof StructVector struct) {
        check(children.get(i), childName, struct.child(i), struct.nullCount());
      } else {
        check(children.get(i), childName, ((ArrayVector) vector).elements(), 0);
      }
    }
  }
}
