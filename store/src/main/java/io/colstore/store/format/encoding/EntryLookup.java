package io.colstore.store.format.encoding;

import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import org.jspecify.annotations.Nullable;

/**
 * Finds entries by their places. It fetches each from where it is stored until so many have been
 * asked for that decoding them all pays, and from then on keeps them on the heap.
 */
final class EntryLookup {
  private static final int ENTRIES_PER_FETCH = 4;
  private static final int MAX_ENTRIES = 1 << 20;
  private static final long MAX_STORED_BYTES = 8 << 20;

  private final StoredValues entries;
  private final int size;
  private final boolean fitsHeap;
  private final LongVector places = new LongVector();
  private int[] positions = {};
  private long asked;
  private @Nullable Vector decoded;

  EntryLookup(StoredValues entries, int size, long storedBytes) {
    this.entries = entries;
    this.size = size;
    fitsHeap = size <= MAX_ENTRIES && storedBytes <= MAX_STORED_BYTES;
  }

  /** Replaces places with the longs that are there. */
  void replace(long[] values, int at, int count) {
    if (decodedFor(count) instanceof LongVector table) {
      replace(table.values(), values, at, at + count);
    } else {
      ((LongValues) entries).gather(positions(values, at, count), count, values, at);
    }
  }

  private static void replace(long[] table, long[] values, int from, int to) {
    for (int i = from; i < to; i++) {
      values[i] = table[(int) values[i]];
    }
  }

  /** Appends the strings at the places that an index holds for some rows. */
  void append(LongValues index, RowSelection rows, BytesVector out) {
    int count = rows.count();
    places.clear();
    index.read(rows, places);
    if (!(decodedFor(count) instanceof BytesVector table)) {
      entries.read(RowSelection.at(positions(places.values(), 0, count), count), out);
    } else if (out.share(table.data())) {
      int at = out.extend(count);
      pick(table.starts(), places.values(), count, out.starts(), at);
      pick(table.lengths(), places.values(), count, out.lengths(), at);
    } else {
      out.append(table, RowSelection.at(positions(places.values(), 0, count), count));
    }
  }

  private static void pick(int[] table, long[] places, int count, int[] out, int at) {
    for (int i = 0; i < count; i++) {
      out[at + i] = table[(int) places[i]];
    }
  }

  private int[] positions(long[] values, int at, int count) {
    if (positions.length < count) {
      positions = new int[count];
    }
    for (int i = 0; i < count; i++) {
      positions[i] = (int) values[at + i];
    }
    return positions;
  }

  private @Nullable Vector decodedFor(int count) {
    asked += count;
    if (decoded == null && fitsHeap && asked * ENTRIES_PER_FETCH >= size) {
      Vector all = entries instanceof LongValues ? new LongVector() : new BytesVector();
      entries.read(RowSelection.range(0, size), all);
      decoded = all;
    }
    return decoded;
  }
}
