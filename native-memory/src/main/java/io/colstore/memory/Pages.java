package io.colstore.memory;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;

/**
 * A growing run of bytes whose pages never move. Page sizes are 32, 32, 64, 128 and so on up to 64
 * KB, so each page starts at a multiple of its size and no aligned value crosses two of them.
 *
 * <p>One thread writes. Any thread may read below a {@link #size} that it has seen.
 */
final class Pages {
  private static final int MIN_SHIFT = 5;
  private static final int MAX_SHIFT = 16;

  private final Region region;
  private final AtomicLong size = new AtomicLong();
  private volatile MemorySegment[] pages = new MemorySegment[2];
  private long capacity;

  Pages(Region region) {
    this.region = region;
  }

  long size() {
    return size.getAcquire();
  }

  void addLong(long value) {
    long end = size.getPlain();
    ensureCapacity(end + Long.BYTES);
    pages[pageOf(end)].set(ValueLayout.JAVA_LONG_UNALIGNED, offsetOf(end), value);
    size.setRelease(end + Long.BYTES);
  }

  void addInt(int value) {
    long end = size.getPlain();
    ensureCapacity(end + Integer.BYTES);
    pages[pageOf(end)].set(ValueLayout.JAVA_INT_UNALIGNED, offsetOf(end), value);
    size.setRelease(end + Integer.BYTES);
  }

  /** Appends all of the bytes, or none if memory runs out. */
  void add(MemorySegment source, long from, long length) {
    Objects.checkFromIndexSize(from, length, source.byteSize());
    long end = size.getPlain();
    ensureCapacity(end + length);
    for (long done = 0; done < length; ) {
      long position = end + done;
      long step = Math.min(length - done, pageSize(position) - offsetOf(position));
      copy(source, from + done, pages[pageOf(position)], offsetOf(position), step);
      done += step;
    }
    size.setRelease(end + length);
  }

  void copyTo(long from, long length, MemorySegment target, long at) {
    Objects.checkFromIndexSize(from, length, size());
    for (long done = 0; done < length; ) {
      long position = from + done;
      long step = Math.min(length - done, pageSize(position) - offsetOf(position));
      copy(pages[pageOf(position)], offsetOf(position), target, at + done, step);
      done += step;
    }
  }

  /**
   * The form of {@code MemorySegment.copy} without layouts copies under 64 bytes in a Java loop.
   * Under JDK 25.0.3, a load that used it lost the second eight bytes of each 32-byte page. This
   * form always uses the JVM's own copy.
   */
  private static void copy(
      MemorySegment source, long from, MemorySegment target, long at, long length) {
    MemorySegment.copy(
        source, ValueLayout.JAVA_BYTE, from, target, ValueLayout.JAVA_BYTE, at, length);
  }

  /** The page that holds a byte which was added. */
  MemorySegment pageAt(long position) {
    Objects.checkIndex(position, size());
    return pages[pageOf(position)];
  }

  /** Where a byte lies in its page. */
  static long offsetOf(long position) {
    return position & (pageSize(position) - 1);
  }

  private static long pageSize(long position) {
    return Math.min(Long.highestOneBit(position | 1 << MIN_SHIFT), 1 << MAX_SHIFT);
  }

  private static int pageOf(long position) {
    return position < 1 << MAX_SHIFT
        ? Long.SIZE - Long.numberOfLeadingZeros(position >>> MIN_SHIFT)
        : (int) (position >>> MAX_SHIFT) + MAX_SHIFT - MIN_SHIFT;
  }

  private void ensureCapacity(long bytes) {
    while (capacity < bytes) {
      addPage();
    }
  }

  private void addPage() {
    int page = pageOf(capacity);
    if (page == pages.length) {
      pages = Arrays.copyOf(pages, 2 * page);
    }
    pages[page] = region.allocate(pageSize(capacity));
    capacity += pageSize(capacity);
  }
}
