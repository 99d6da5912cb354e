package io.colstore.store.format.column;

import io.colstore.memory.PagedBytes;
import io.colstore.memory.PagedLongs;
import io.colstore.memory.Region;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.format.encoding.BytesValues;

/** Byte strings in a region, one after the other. */
public final class BytesLeafBuffer implements LeafBuffer, BytesValues {
  private final PagedBytes bytes;
  private final PagedLongs offsets;

  public BytesLeafBuffer(Region region) {
    bytes = new PagedBytes(region);
    offsets = new PagedLongs(region);
    offsets.add(0);
  }

  public void append(byte[] data, int from, int length) {
    bytes.add(data, from, length);
    offsets.add(bytes.size());
  }

  @Override
  public void append(Vector vector) {
    BytesVector strings = (BytesVector) vector;
    long[] ends = new long[strings.size()];
    long end = bytes.size();
    // Rows that follow each other in the vector's array are copied together.
    int start = 0;
    int pending = 0;
    for (int row = 0; row < ends.length; row++) {
      int length = strings.isNull(row) ? 0 : strings.length(row);
      if (length > 0 && strings.start(row) != start + pending) {
        bytes.add(strings.data(), start, pending);
        start = strings.start(row);
        pending = 0;
      }
      pending += length;
      end += length;
      ends[row] = end;
    }
    bytes.add(strings.data(), start, pending);
    offsets.add(ends, 0, ends.length);
  }

  @Override
  public BytesValues values() {
    return this;
  }

  @Override
  public String encoding() {
    return "plain";
  }

  @Override
  public void read(RowSelection rows, Vector out) {
    BytesVector strings = (BytesVector) out;
    if (rows.positions() == null) {
      read(rows.from(), rows.count(), strings);
    } else {
      for (int i = 0; i < rows.count(); i++) {
        read(rows.get(i), 1, strings);
      }
    }
  }

  private void read(int from, int count, BytesVector out) {
    long first = offsets.get(from);
    long total = offsets.get(from + count) - first;
    int base = out.reserve(total);
    bytes.copyTo(first, (int) total, out.data(), base);
    out.use((int) total);
    int at = out.extend(count);
    long start = first;
    for (int i = 0; i < count; i++) {
      long end = offsets.get(from + i + 1);
      out.starts()[at + i] = base + (int) (start - first);
      out.lengths()[at + i] = (int) (end - start);
      start = end;
    }
  }
}
