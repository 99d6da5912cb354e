package io.colstore.store.read.delta;

import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.format.column.CloseableRowSource;
import io.colstore.store.format.column.NormalizedKeys;
import io.colstore.store.format.column.RowSource;
import io.colstore.store.format.encoding.LongValues;
import io.colstore.store.format.encoding.StoredValues;
import io.colstore.store.format.index.ColumnIndex;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * A lease on the delta as one snapshot has it, for one thread. The values of its leaves are {@link
 * DeltaValues}. Whoever opens it closes it.
 */
public final class DeltaRows implements CloseableRowSource {
  private final DeltaCache.Entry entry;
  private final RowSource columns;
  private final int rows;
  private final AtomicBoolean closed = new AtomicBoolean();

  DeltaRows(DeltaCache.Entry entry, int rows) {
    this.entry = entry;
    this.rows = rows;
    columns = entry.columns().rows();
  }

  @Override
  public int rows() {
    return rows;
  }

  @Override
  public @Nullable Type storedType(int field) {
    return columns.storedType(field);
  }

  @Override
  public @Nullable LongValues nulls(int field) {
    return columns.nulls(field);
  }

  @Override
  public StoredValues values(int field) {
    return columns.values(field);
  }

  @Override
  public LongValues offsets(int field) {
    return columns.offsets(field);
  }

  @Override
  public @Nullable ColumnIndex index(int field) {
    DeltaColumnIndex index = entry.columns().index(field);
    return index == null ? null : ranges -> index.lookup(ranges, rows);
  }

  /**
   * Every position, deleted or not, whose primary key is one of these, and rarely some others.
   *
   * @param keys as {@link NormalizedKeys} encodes them
   */
  public RoaringBitmap findKeys(BytesVector keys) {
    return rows == 0
        ? new RoaringBitmap()
        : Delta.withRoom(() -> entry.columns().findKeys(keys, rows));
  }

  @Override
  public void close() {
    if (closed.compareAndSet(false, true)) {
      entry.release();
    }
  }
}
