package io.colstore.store.maintenance.merge;

import io.colstore.store.data.type.Field;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.format.column.ColumnReader;
import io.colstore.store.format.column.RowSource;
import io.colstore.store.format.index.BinarySearch;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Where each row of a merged segment comes from.
 *
 * <p>Row 1 of source A is deleted, and the segment is sorted by key:
 *
 * <pre>
 * gathered row   0    1    2    3
 * source, row    A 0  A 2  B 0  B 1
 * key            10   30   20   40
 *
 * order          0    2    1    3      the segment's keys are 10 20 30 40
 * </pre>
 *
 * @param inputs the rows of each source, ascending; laid end to end they are the gathered rows
 * @param order for each row of the segment, its place among the gathered rows
 */
record RowMap(List<Input> inputs, RowSelection order) {
  /** Some rows of an open source, which start at {@code first} among the gathered rows. */
  record Input(RowSource source, RowSelection rows, int first) {}

  static RowMap of(List<? extends RowSource> sources, List<RowSelection> rows) {
    List<Input> inputs = new ArrayList<>();
    int first = 0;
    for (int i = 0; i < sources.size(); i++) {
      inputs.add(new Input(sources.get(i), rows.get(i), first));
      first += rows.get(i).count();
    }
    return new RowMap(inputs, RowSelection.range(0, first));
  }

  int size() {
    return order.count();
  }

  /** The input that a gathered row belongs to. */
  int inputOf(int gathered) {
    return BinarySearch.first(0, inputs.size(), i -> inputs.get(i).first > gathered) - 1;
  }

  /** A gathered row's position in its source. */
  int positionOf(int gathered) {
    Input input = inputs.get(inputOf(gathered));
    return input.rows.get(gathered - input.first);
  }

  /** The same rows in another order. */
  RowMap ordered(RowSelection order) {
    return new RowMap(inputs, order);
  }

  /** The map of a stretch of these rows, which gathers only those. */
  RowMap slice(int from, int count) {
    if (count == size()) {
      return this;
    }
    int[] gathered = IntStream.range(from, from + count).map(order::get).sorted().toArray();
    List<RowSelection> rows = new ArrayList<>();
    for (Input input : inputs) {
      int start = BinarySearch.first(0, count, i -> gathered[i] >= input.first);
      int end = BinarySearch.first(0, count, i -> gathered[i] >= input.first + input.rows.count());
      rows.add(
          RowSelection.at(
              IntStream.range(start, end)
                  .map(i -> input.rows.get(gathered[i] - input.first))
                  .toArray()));
    }
    return new RowMap(
        of(inputs.stream().map(Input::source).toList(), rows).inputs,
        RowSelection.at(
            IntStream.range(from, from + count)
                .map(i -> Arrays.binarySearch(gathered, order.get(i)))
                .toArray()));
  }

  /** For each gathered row, its position in the segment. */
  RowSelection targets() {
    if (order.positions() == null) {
      return order;
    }
    int[] targets = new int[size()];
    for (int row = 0; row < targets.length; row++) {
      targets[order.get(row)] = row;
    }
    return RowSelection.at(targets);
  }

  /** A column of the segment, decoded. */
  Vector read(Field column) {
    Vector gathered = gather(column);
    if (order.positions() == null) {
      return gathered;
    }
    Vector ordered = Vector.of(column.type());
    if (gathered instanceof BytesVector strings) {
      ((BytesVector) ordered).view(strings, order);
    } else {
      ordered.append(gathered, order);
    }
    return ordered;
  }

  private Vector gather(Field column) {
    Vector gathered = Vector.of(column.type());
    gathered.expect(size());
    for (Input input : inputs) {
      ColumnReader.of(input.source, column).read(input.rows, gathered);
    }
    return gathered;
  }
}
