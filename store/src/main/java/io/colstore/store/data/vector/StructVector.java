package io.colstore.store.data.vector;

import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Value;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Structs, or the rows of a batch: one child per field, each as long as this vector. */
public final class StructVector extends Vector {
  private final Vector[] children;

  public StructVector(List<Field> fields) {
    children = fields.stream().map(field -> Vector.of(field.type())).toArray(Vector[]::new);
  }

  private StructVector(Vector[] children) {
    this.children = children;
  }

  /** So many rows over columns that it shares. */
  public static StructVector over(List<Vector> columns, int rows) {
    StructVector struct = new StructVector(columns.toArray(Vector[]::new));
    struct.extend(rows);
    return struct;
  }

  public int width() {
    return children.length;
  }

  public Vector child(int index) {
    return children[index];
  }

  public List<Vector> children() {
    return List.of(children);
  }

  /** Counts rows that the caller appends to every child. */
  public void extend(int count) {
    size += count;
  }

  @Override
  public void clear() {
    super.clear();
    for (Vector child : children) {
      child.clear();
    }
  }

  @Override
  public Vector emptyLike() {
    return new StructVector(Arrays.stream(children).map(Vector::emptyLike).toArray(Vector[]::new));
  }

  @Override
  public long bytes() {
    return Arrays.stream(children).mapToLong(Vector::bytes).sum();
  }

  @Override
  public long bytes(int from, int to) {
    return Arrays.stream(children).mapToLong(child -> child.bytes(from, to)).sum();
  }

  @Override
  Value value(int row) {
    List<@Nullable Value> items = new ArrayList<>();
    for (Vector child : children) {
      items.add(child.get(row));
    }
    return new Value.Items(items);
  }

  @Override
  void appendFiller() {
    for (Vector child : children) {
      child.appendNull();
    }
    size++;
  }

  @Override
  void appendValue(Value value) {
    for (int i = 0; i < children.length; i++) {
      children[i].append(((Value.Items) value).items().get(i));
    }
    size++;
  }

  @Override
  void appendRows(Vector source, RowSelection rows) {
    for (int i = 0; i < children.length; i++) {
      children[i].append(((StructVector) source).children[i], rows);
    }
    size += rows.count();
  }
}
