package io.colstore.store.write.key;

import io.colstore.memory.PagedLongs;
import io.colstore.memory.Region;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.format.column.BytesLeafBuffer;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import org.roaringbitmap.RoaringBitmap;

/**
 * For each key, the row that holds it so far: an off-heap hash table. For one thread; its creator
 * closes it.
 */
public final class PrimaryKeyTable implements AutoCloseable {
  /** The memory that a row takes apart from the bytes of its key and its sequence value. */
  public static final int BYTES_PER_ROW = 48;

  private final Region region = Region.confined();
  private final BytesLeafBuffer keys;
  private final BytesLeafBuffer sequences;
  private final PagedLongs places;

  /** Open addressing. A slot holds half of a hash above an entry's number plus one, or 0. */
  private MemorySegment slots;

  private final BytesVector scratch = new BytesVector();

  public PrimaryKeyTable(long expectedRows) {
    try {
      keys = new BytesLeafBuffer(region);
      sequences = new BytesLeafBuffer(region);
      places = new PagedLongs(region);
      slots = region.allocate(Long.highestOneBit(3 * expectedRows + 8) * Long.BYTES);
    } catch (RuntimeException e) {
      region.close();
      throw e;
    }
  }

  /** The entry that has a row's key, or -1. */
  public int find(KeyedRows rows, int row) {
    return (int) slots.getAtIndex(ValueLayout.JAVA_LONG, slotOf(rows, row)) - 1;
  }

  /** Makes a row the holder of its key. {@code place} is whatever the caller knows the row by. */
  public void put(KeyedRows rows, int row, long place) {
    if (places.size() >= capacity() / 4 * 3) {
      grow();
    }
    slots.setAtIndex(
        ValueLayout.JAVA_LONG,
        slotOf(rows, row),
        (rows.hash(row) << Integer.SIZE) + places.size() + 1);
    keys.append(rows.keys().data(), rows.keys().start(row), rows.keys().length(row));
    sequences.append(
        rows.sequences().data(), rows.sequences().start(row), rows.sequences().length(row));
    places.add(place);
  }

  public long place(int entry) {
    return places.get(entry);
  }

  /** Compares an entry's sequence value with a row's. */
  public int compareSequence(int entry, KeyedRows rows, int row) {
    return compare(sequences, entry, rows.sequences(), row);
  }

  /** The number of entries, those that lost their key to a later one included. */
  public int size() {
    return places.size();
  }

  public BytesVector keys() {
    BytesVector all = new BytesVector();
    keys.read(RowSelection.range(0, size()), all);
    return all;
  }

  private long capacity() {
    return slots.byteSize() / Long.BYTES;
  }

  private long slotOf(KeyedRows rows, int row) {
    long tag = rows.hash(row) & 0xFFFFFFFFL;
    for (long slot = tag; ; slot++) {
      slot &= capacity() - 1;
      long held = slots.getAtIndex(ValueLayout.JAVA_LONG, slot);
      if (held == 0
          || (held >>> Integer.SIZE == tag
              && compare(keys, (int) held - 1, rows.keys(), row) == 0)) {
        return slot;
      }
    }
  }

  private int compare(BytesLeafBuffer stored, int entry, BytesVector other, int row) {
    scratch.clear();
    stored.read(RowSelection.range(entry, 1), scratch);
    return scratch.compare(0, other, row);
  }

  private void grow() {
    MemorySegment old = slots;
    slots = region.allocate(2 * old.byteSize());
    for (long i = 0; i < old.byteSize() / Long.BYTES; i++) {
      long held = old.getAtIndex(ValueLayout.JAVA_LONG, i);
      if (held != 0) {
        long slot = (held >>> Integer.SIZE) & (capacity() - 1);
        while (slots.getAtIndex(ValueLayout.JAVA_LONG, slot) != 0) {
          slot = (slot + 1) & (capacity() - 1);
        }
        slots.setAtIndex(ValueLayout.JAVA_LONG, slot, held);
      }
    }
  }

  /**
   * Of the rows with one key, all but the one with the greatest sequence value, or the last of
   * those.
   */
  public static RoaringBitmap superseded(KeyedRows rows) {
    RoaringBitmap superseded = new RoaringBitmap();
    try (PrimaryKeyTable table = new PrimaryKeyTable(rows.keys().size())) {
      for (int row = 0; row < rows.keys().size(); row++) {
        int entry = table.find(rows, row);
        boolean loses = entry >= 0 && table.compareSequence(entry, rows, row) > 0;
        if (entry >= 0) {
          superseded.add(loses ? row : (int) table.place(entry));
        }
        if (!loses) {
          table.put(rows, row, row);
        }
      }
    }
    return superseded;
  }

  @Override
  public void close() {
    region.close();
  }
}
