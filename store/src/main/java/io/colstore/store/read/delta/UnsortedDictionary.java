package io.colstore.store.read.delta;

import io.colstore.memory.PagedInts;
import io.colstore.memory.Region;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.format.column.BytesLeafBuffer;
import io.colstore.store.format.column.LeafBuffer;
import io.colstore.store.format.column.LongLeafBuffer;
import io.colstore.store.format.encoding.BytesValues;
import io.colstore.store.format.encoding.LongValues;
import io.colstore.store.format.encoding.StoredValues;

/**
 * A leaf of the delta: its distinct values in the order they arrived, and a code for each row.
 *
 * <pre>
 * value     Oslo  Lima  NULL  Oslo  Accra
 * code      0     1     0     0     2
 * entries   Oslo  Lima  Accra
 * </pre>
 */
final class UnsortedDictionary implements LeafBuffer {
  private final LeafBuffer entries;
  private final PagedInts codes;
  private final OffHeapHashTable codesByHash;
  private final BytesVector candidate = new BytesVector();
  private int size;
  private volatile int publishedSize;

  UnsortedDictionary(Field field, Region region) {
    entries = LeafBuffer.plain(field, region);
    codes = new PagedInts(region);
    codesByHash = new OffHeapHashTable(region);
  }

  @Override
  public void append(Vector vector) {
    int[] added = new int[vector.size()];
    for (int row = 0; row < added.length; row++) {
      if (!vector.isNull(row)) {
        added[row] =
            vector instanceof LongVector longs
                ? code(longs.getLong(row))
                : code((BytesVector) vector, row);
      }
    }
    codes.add(added, 0, added.length);
    publishedSize = size;
  }

  private int code(long value) {
    LongLeafBuffer longs = (LongLeafBuffer) entries;
    int hash = (int) DeltaHashes.of(value);
    long slot = codesByHash.first(hash);
    for (int code = codesByHash.get(slot);
        code != OffHeapHashTable.NONE;
        code = codesByHash.get(slot)) {
      if (longs.get(code) == value) {
        return code;
      }
      slot = codesByHash.next(slot, hash);
    }
    longs.append(value);
    codesByHash.set(slot, hash, size);
    return size++;
  }

  private int code(BytesVector values, int row) {
    BytesLeafBuffer strings = (BytesLeafBuffer) entries;
    int hash = (int) DeltaHashes.of(values, row);
    long slot = codesByHash.first(hash);
    for (int code = codesByHash.get(slot);
        code != OffHeapHashTable.NONE;
        code = codesByHash.get(slot)) {
      candidate.clear();
      strings.read(RowSelection.range(code, 1), candidate);
      if (values.compare(row, candidate, 0) == 0) {
        return code;
      }
      slot = codesByHash.next(slot, hash);
    }
    strings.append(values.data(), values.start(row), values.length(row));
    codesByHash.set(slot, hash, size);
    return size++;
  }

  @Override
  public StoredValues values() {
    return switch (entries.values()) {
      case LongValues longs -> new UnsortedDictionaryValues.OfLongs(longs, publishedSize, codes);
      case BytesValues strings ->
          new UnsortedDictionaryValues.OfBytes(strings, publishedSize, codes);
    };
  }
}
