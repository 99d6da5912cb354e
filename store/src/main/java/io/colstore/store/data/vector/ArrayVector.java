package io.colstore.store.data.vector;

import io.colstore.store.data.type.Value;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Arrays or maps: the elements of all rows, one row after the other. A NULL row has none. */
public final class ArrayVector extends Vector {
  private final Vector elements;
  private int[] offsets = {0};

  ArrayVector(Vector elements) {
    this.elements = elements;
  }

  public Vector elements() {
    return elements;
  }

  /** Where a row's elements start; {@code start(size())} is where the last row's end. */
  public int start(int row) {
    return offsets[row];
  }

  public int length(int row) {
    return offsets[row + 1] - offsets[row];
  }

  /** Adds a row of so many elements, which the caller appends to {@link #elements}. */
  public void appendRow(int length) {
    if (size + 1 == offsets.length) {
      offsets = Arrays.copyOf(offsets, grown(offsets.length, size + 2L));
    }
    offsets[size + 1] = Math.addExact(offsets[size], length);
    size++;
  }

  @Override
  public void clear() {
    super.clear();
    elements.clear();
  }

  @Override
  public Vector emptyLike() {
    return new ArrayVector(elements.emptyLike());
  }

  @Override
  public long bytes() {
    return (long) size * Long.BYTES + elements.bytes();
  }

  @Override
  public long bytes(int from, int to) {
    return (long) (to - from) * Long.BYTES + elements.bytes(offsets[from], offsets[to]);
  }

  @Override
  Value value(int row) {
    List<@Nullable Value> items = new ArrayList<>();
    for (int i = offsets[row]; i < offsets[row + 1]; i++) {
      items.add(elements.get(i));
    }
    return new Value.Items(items);
  }

  @Override
  void appendFiller() {
    appendRow(0);
  }

  @Override
  void appendValue(Value value) {
    List<@Nullable Value> items = ((Value.Items) value).items();
    items.forEach(elements::append);
    appendRow(items.size());
  }

  @Override
  void appendRows(Vector source, RowSelection rows) {
    ArrayVector from = (ArrayVector) source;
    for (int i = 0; i < rows.count(); i++) {
      int row = rows.get(i);
      elements.append(from.elements, RowSelection.range(from.start(row), from.length(row)));
      appendRow(from.length(row));
    }
  }
}
