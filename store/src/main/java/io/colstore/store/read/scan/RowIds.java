package io.colstore.store.read.scan;

import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.format.column.ColumnReader;
import io.colstore.store.format.column.RowSource;
import io.colstore.store.format.log.DeltaState;

/** The two columns that say where a row lies. Any scan may ask for them. */
public final class RowIds {
  /** The id of the row's segment, or {@link DeltaState#ID}. */
  public static final Field SOURCE =
      Field.of("_segment", Type.Primitive.BIGINT).withId(-1).withNullable(false);

  /** The row's position in its segment or in the delta. */
  public static final Field POSITION =
      Field.of("_position", Type.Primitive.INT).withId(-2).withNullable(false);

  private RowIds() {}

  public static boolean contains(Field field) {
    return field.id() == SOURCE.id() || field.id() == POSITION.id();
  }

  /** A reader of one of these or of a stored column, in the source with an id. */
  public static ColumnReader reader(long source, RowSource rows, Field column) {
    if (column.id() == SOURCE.id()) {
      return ColumnReader.constant(new Value.OfLong(source));
    }
    return column.id() == POSITION.id() ? RowIds::readPositions : ColumnReader.of(rows, column);
  }

  private static void readPositions(RowSelection rows, Vector out) {
    for (int i = 0; i < rows.count(); i++) {
      ((LongVector) out).append(rows.get(i));
    }
  }
}
