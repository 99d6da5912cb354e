package io.colstore.store.data.arrow;

import org.apache.arrow.vector.FieldVector;
import org.apache.arrow.vector.complex.BaseListVector;
import org.apache.arrow.vector.complex.LargeListVector;

/** Where the elements of a row lie, in any of Arrow's layouts for lists. */
final class ArrowLists {
  private ArrowLists() {}

  static int start(FieldVector lists, int row) {
    return lists instanceof LargeListVector large
        ? Math.toIntExact(large.getElementStartIndex(row))
        : ((BaseListVector) lists).getElementStartIndex(row);
  }

  static int end(FieldVector lists, int row) {
    return lists instanceof LargeListVector large
        ? Math.toIntExact(large.getElementEndIndex(row))
        : ((BaseListVector) lists).getElementEndIndex(row);
  }
}
