package io.colstore.store.read.delta;

import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.format.column.KeyBytes;
import io.colstore.store.format.column.OpenRows;
import io.colstore.store.format.column.RowSource;
import io.colstore.store.format.encoding.LongValues;
import io.colstore.store.format.encoding.Values;
import io.colstore.store.format.index.Index;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * A lease on the delta as one snapshot has it, for one thread. The values of its leaves are {@link
 * DeltaValues}. Whoever opens it closes it.
 */
public final class DeltaRows implements OpenRows {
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
  public Values values(int field) {
    return columns.values(field);
  }

  @Override
  public LongValues offsets(int field) {
    return columns.offsets(field);
  }

  @Override
  public @Nullable Index index(int field) {
    OrderedIndex index = entry.columns().index(field);
    return index == null ? null : ranges -> index.lookup(ranges, rows);
  }

  /**
   * Every position, deleted or not, whose primary key is one of these, and rarely some others.
   *
   * @param keys as {@link KeyBytes} encodes them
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
