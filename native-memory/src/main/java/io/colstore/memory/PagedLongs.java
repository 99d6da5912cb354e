package io.colstore.memory;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;

/**
 * An append-only column of longs that lives as long as its {@link Region}. One thread writes, and
 * others may read the values below a size that they have seen.
 */
public final class PagedLongs {
  private static final long BYTES = Long.BYTES;

  private final Pages pages;

  public PagedLongs(Region region) {
    pages = new Pages(region);
  }

  public void add(long value) {
    pages.addLong(value);
  }

  public void add(long[] values, int from, int count) {
    pages.add(MemorySegment.ofArray(values), from * BYTES, count * BYTES);
  }

  public int size() {
    return Math.toIntExact(pages.size() / BYTES);
  }

  public long get(int index) {
    long position = index * BYTES;
    return pages.pageAt(position).get(ValueLayout.JAVA_LONG, Pages.offsetOf(position));
  }

  public void copyTo(int from, int count, long[] out, int at) {
    pages.copyTo(from * BYTES, count * BYTES, MemorySegment.ofArray(out), at * BYTES);
  }
}
