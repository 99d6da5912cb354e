package io.colstore.store.format.column;

import io.colstore.store.data.vector.ArrayVector;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.format.encoding.LongValues;

/** Reads arrays or maps: their lengths from the offsets, then all their elements in one call. */
final class ArrayReader implements ColumnReader {
  private final LongValues offsets;
  private final ColumnReader elements;
  private final LongVector starts = new LongVector();
  private final LongVector ends = new LongVector();
  private int[] positions = {};

  ArrayReader(LongValues offsets, ColumnReader elements) {
    this.offsets = offsets;
    this.elements = elements;
  }

  @Override
  public void read(RowSelection rows, Vector out) {
    if (rows.count() == 0) {
      return;
    }
    starts.clear();
    ends.clear();
    offsets.read(rows, starts);
    offsets.read(following(rows), ends);
    ArrayVector arrays = (ArrayVector) out;
    int before = arrays.start(arrays.size());
    for (int i = 0; i < rows.count(); i++) {
      arrays.appendRow((int) (ends.getLong(i) - starts.getLong(i)));
    }
    int total = arrays.start(arrays.size()) - before;
    elements.read(
        rows.positions() == null
            ? RowSelection.range((int) starts.getLong(0), total)
            : listed(total),
        arrays.elements());
  }

  private RowSelection following(RowSelection rows) {
    if (rows.positions() == null) {
      return RowSelection.range(rows.from() + 1, rows.count());
    }
    int[] next = room(rows.count());
    for (int i = 0; i < rows.count(); i++) {
      next[i] = rows.get(i) + 1;
    }
    return RowSelection.at(next, rows.count());
  }

  private RowSelection listed(int total) {
    int[] listed = room(total);
    int count = 0;
    for (int i = 0; i < starts.size(); i++) {
      for (long element = starts.getLong(i); element < ends.getLong(i); element++) {
        listed[count++] = (int) element;
      }
    }
    return RowSelection.at(listed, count);
  }

  private int[] room(int count) {
    if (positions.length < count) {
      positions = new int[count];
    }
    return positions;
  }
}
