package io.colstore.engine.batch;

import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import java.util.List;

/** Decoded rows that one thread adds to. Emptying it keeps its arrays. */
public final class GrowingRows {
  private final List<Vector> columns;
  private int rows;
  private long bytes;

  public GrowingRows(List<Type> types) {
    columns = types.stream().map(Vector::of).toList();
  }

  public int rows() {
    return rows;
  }

  public long bytes() {
    return bytes;
  }

  /** Adds a batch's values of some slots, one for each column. */
  public void add(Batch batch, List<Integer> slots) {
    for (int i = 0; i < columns.size(); i++) {
      Vector values = batch.stored(slots.get(i));
      long more = values.bytes();
      MaterializedRows.checkRoom(columns.get(i), more);
      columns.get(i).append(values, RowSelection.range(0, batch.size()));
      bytes += more;
    }
    rows += batch.size();
  }

  public void add(MaterializedRows source, RowSelection chosen) {
    for (int i = 0; i < columns.size(); i++) {
      int before = columns.get(i).size();
      columns.get(i).append(source.columns().get(i), chosen);
      bytes += columns.get(i).bytes(before, before + chosen.count());
    }
    rows += chosen.count();
  }

  public void add(Page page) {
    page.appendTo(columns);
    rows += page.rows();
    bytes += page.decodedBytes();
  }

  /** Makes room for so many more rows at once. */
  public void expect(int more) {
    columns.forEach(column -> column.expect(more));
  }

  /** The rows so far, until it next changes. */
  public MaterializedRows view() {
    return new MaterializedRows(columns, rows);
  }

  public void clear() {
    columns.forEach(Vector::clear);
    rows = 0;
    bytes = 0;
  }
}
