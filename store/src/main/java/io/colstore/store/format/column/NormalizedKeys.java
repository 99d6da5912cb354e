package io.colstore.store.format.column;

import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.io.ByteWriter;
import java.util.List;

/**
 * The values of several columns as one string of bytes per row. Strings are equal when SQL finds
 * the rows equal, and are ordered as the rows are, NULLs first.
 */
public final class NormalizedKeys {
  private NormalizedKeys() {}

  /** Encodes the children of a batch from {@code firstChild} on, which hold the given columns. */
  public static BytesVector of(List<Field> columns, StructVector batch, int firstChild) {
    BytesVector keys = new BytesVector();
    ByteWriter key = new ByteWriter();
    for (int row = 0; row < batch.size(); row++) {
      key.clear();
      for (int i = 0; i < columns.size(); i++) {
        append(columns.get(i).type(), batch.child(firstChild + i), row, key);
      }
      keys.append(key.array(), 0, key.size());
    }
    return keys;
  }

  private static void append(Type type, Vector column, int row, ByteWriter key) {
    key.writeBoolean(!column.isNull(row));
    if (column.isNull(row)) {
      return;
    }
    if (column instanceof BytesVector strings) {
      // 0 1 stands for a zero byte, and 0 0 ends the value.
      for (int at = strings.start(row); at < strings.start(row) + strings.length(row); at++) {
        key.writeByte(strings.data()[at]);
        if (strings.data()[at] == 0) {
          key.writeByte(1);
        }
      }
      key.writeByte(0).writeByte(0);
    } else {
      long value = ((LongVector) column).getLong(row);
      boolean zero = Scalars.isFloating(type) && Scalars.toDouble(value) == 0;
      key.writeLong(Long.reverseBytes((zero ? 0 : value) ^ Long.MIN_VALUE));
    }
  }
}
