package io.colstore.store.format.column;

import io.colstore.memory.PagedLongs;
import io.colstore.memory.Region;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.format.encoding.LongValues;

/** Longs in a region, as they are. */
public final class LongLeafBuffer implements LeafBuffer, LongValues {
  private final PagedLongs longs;

  public LongLeafBuffer(Region region) {
    longs = new PagedLongs(region);
  }

  public void append(long value) {
    longs.add(value);
  }

  @Override
  public void append(Vector vector) {
    longs.add(((LongVector) vector).values(), 0, vector.size());
  }

  @Override
  public LongValues values() {
    return this;
  }

  @Override
  public String encoding() {
    return "plain";
  }

  @Override
  public long get(int row) {
    return longs.get(row);
  }

  @Override
  public void read(int from, int count, long[] out, int at) {
    longs.copyTo(from, count, out, at);
  }
}
