package io.colstore.engine.operator.aggregate;

import io.colstore.engine.batch.MaterializedRows;
import io.colstore.engine.batch.VectorBuffer;
import io.colstore.engine.logical.AggregateFunction;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.ArrayVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.data.vector.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;

/** Keeps each value that is not NULL, and at the end makes a result from each group's array. */
final class CollectedValues implements AggregateFunction.States {
  private final Type.Repeated type;
  private final Function<ArrayVector, Vector> finish;
  private final Vector values;
  private final VectorBuffer present = new VectorBuffer();
  private int[] groupOf = {};
  private long bytes;

  CollectedValues(Type element, Function<ArrayVector, Vector> finish) {
    type = new Type.Repeated(Field.of("element", element), false);
    this.finish = finish;
    values = Vector.of(element);
  }

  @Override
  public void grow(int capacity) {}

  @Override
  public void add(StructVector arguments, int[] groups) {
    Vector given = arguments.child(0);
    int before = values.size();
    if (groupOf.length - before < given.size()) {
      groupOf = Arrays.copyOf(groupOf, Math.addExact(before + before / 2, given.size()));
    }
    int[] rows = present.ints(given.size());
    int count = 0;
    for (int row = 0; row < given.size(); row++) {
      rows[count] = row;
      groupOf[before + count] = groups[row];
      count += given.isNull(row) ? 0 : 1;
    }
    long more = given.bytes();
    MaterializedRows.checkRoom(values, more);
    values.append(given, RowSelection.at(rows, count));
    bytes += more;
  }

  @Override
  public void merge(StructVector buffers, int[] groups) {
    throw new IllegalStateException("One thread sees all the rows of a group.");
  }

  @Override
  public List<Vector> buffers(int groups) {
    return List.of();
  }

  @Override
  public Vector results(int groups) {
    int[] next = new int[groups];
    for (int row = 0; row < values.size(); row++) {
      next[groupOf[row]]++;
    }
    ArrayVector arrays = (ArrayVector) Vector.of(type);
    for (int group = 0; group < groups; group++) {
      arrays.appendRow(next[group]);
      next[group] = arrays.start(group);
    }
    int[] order = new int[values.size()];
    for (int row = 0; row < order.length; row++) {
      order[next[groupOf[row]]++] = row;
    }
    arrays.elements().append(values, RowSelection.at(order));
    return finish.apply(arrays);
  }

  /** With room for the copy at the end. */
  @Override
  public long bytes() {
    return 2 * (bytes + (long) groupOf.length * Integer.BYTES);
  }
}
