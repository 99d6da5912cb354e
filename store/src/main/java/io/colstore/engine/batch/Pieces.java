package io.colstore.engine.batch;

import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.Rows;
import io.colstore.store.data.vector.Vector;
import java.util.ArrayList;
import java.util.List;

/** Copies batches into pieces of bounded size, so that growing never moves many rows. */
public final class Pieces {
  private static final int PIECE_ROWS = 1 << 16;

  private final List<Type> types;
  private final List<Integer> slots;
  private final Charge charge;
  private final List<HeldRows> full = new ArrayList<>();
  private List<Vector> columns;
  private int rows;

  public Pieces(List<Type> types, List<Integer> slots, Charge charge) {
    this.types = types;
    this.slots = slots;
    this.charge = charge;
    columns = types.stream().map(Vector::of).toList();
  }

  public void add(Batch batch) {
    if (rows + batch.size() > PIECE_ROWS) {
      full.add(new HeldRows(columns, rows));
      columns = types.stream().map(Vector::of).toList();
      columns.forEach(column -> column.expect(PIECE_ROWS));
      rows = 0;
    }
    for (int i = 0; i < slots.size(); i++) {
      Vector values = batch.stored(slots.get(i));
      long bytes = values.bytes();
      charge.add(bytes);
      HeldRows.checkRoom(columns.get(i), bytes);
      columns.get(i).append(values, Rows.range(0, batch.size()));
    }
    rows += batch.size();
  }

  /** All that was added. Nothing more may be. */
  public List<HeldRows> finish() {
    if (rows > 0) {
      full.add(new HeldRows(columns, rows));
    }
    return full;
  }
}
