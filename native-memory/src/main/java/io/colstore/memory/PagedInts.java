package io.colstore.memory;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;

/**
 * An append-only column of ints that lives as long as its {@link Region}. One thread writes, and
 * others may read the values below a size that they have seen.
 */
public final class PagedInts {
  private static final long BYTES = Integer.BYTES;

  private final Pages pages;

  public PagedInts(Region region) {
    pages = new Pages(region);
  }

  public void add(int value) {
    pages.addInt(value);
  }

  public void add(int[] values, int from, int count) {
    pages.add(MemorySegment.ofArray(values), from * BYTES, count * BYTES);
  }

  public int size() {
    return Math.toIntExact(pages.size() / BYTES);
  }

  public int get(int index) {
    long position = index * BYTES;
    return pages.pageAt(position).get(ValueLayout.JAVA_INT, Pages.offsetOf(position));
  }

  public void copyTo(int from, int count, int[] out, int at) {
    pages.copyTo(from * BYTES, count * BYTES, MemorySegment.ofArray(out), at * BYTES);
  }
}
