package io.colstore.memory;

import java.lang.foreign.MemorySegment;

/**
 * An append-only run of bytes that lives as long as its {@link Region}. One thread writes, and
 * others may read the bytes below a size that they have seen.
 */
public final class PagedBytes {
  private final Pages pages;

  public PagedBytes(Region region) {
    pages = new Pages(region);
  }

  public void add(byte[] data, int from, int length) {
    pages.add(MemorySegment.ofArray(data), from, length);
  }

  public long size() {
    return pages.size();
  }

  public void copyTo(long from, int length, byte[] out, int at) {
    pages.copyTo(from, length, MemorySegment.ofArray(out), at);
  }
}
