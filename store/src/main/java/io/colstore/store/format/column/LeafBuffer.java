package io.colstore.store.format.column;

import io.colstore.memory.Region;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.format.encoding.StoredValues;

/** The append-only, off-heap values of one leaf. One thread appends while others read. */
public interface LeafBuffer {
  /** Appends every row of a vector. What a NULL row reads back as does not matter. */
  void append(Vector vector);

  /** A reader, for one thread, of the rows that were appended before. */
  StoredValues values();

  /** A buffer that keeps each value as it is. */
  static LeafBuffer plain(Field field, Region region) {
    return field.type().layout() == Type.Layout.LONG
        ? new LongLeafBuffer(region)
        : new BytesLeafBuffer(region);
  }
}
