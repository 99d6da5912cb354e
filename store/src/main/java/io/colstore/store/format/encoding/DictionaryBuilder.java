package io.colstore.store.format.encoding;

import io.colstore.memory.PackedArray;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import java.util.Arrays;

/**
 * Builds a {@link DictionaryColumn}: numbers the distinct values as they appear, and then sorts
 * those.
 */
final class DictionaryBuilder {
  private final Vector leaf;
  private final Fingerprints fingerprints;
  private final int[] codes;

  /** For each number, the row where its value first appears. */
  private int[] firstRows = new int[256];

  private int count;

  private DictionaryBuilder(Vector leaf, Fingerprints fingerprints) {
    this.leaf = leaf;
    this.fingerprints = fingerprints;
    codes = new int[leaf.size()];
  }

  static DictionaryColumn code(Vector leaf, Fingerprints fingerprints) {
    DictionaryBuilder coder = new DictionaryBuilder(leaf, fingerprints);
    if (!coder.numberAscending()) {
      coder.numberByHash();
      coder.sort();
    }
    Vector dictionary = leaf instanceof LongVector ? new LongVector() : new BytesVector();
    dictionary.append(leaf, RowSelection.at(coder.firstRows, coder.count));
    return new DictionaryColumn(dictionary, coder.codes, leaf.size());
  }

  /** Gives up, and returns false, at the first value that is less than the one before it. */
  private boolean numberAscending() {
    long[] keys = fingerprints.keys;
    for (int row = 0; row < codes.length; row++) {
      if (leaf.isNull(row)) {
        continue;
      }
      if (count == 0) {
        add(row);
      } else if (!fingerprints.same(row, firstRows[count - 1])) {
        int last = firstRows[count - 1];
        if (leaf instanceof BytesVector bytes
            ? bytes.compare(row, bytes, last) < 0
            : keys[row] < keys[last]) {
          count = 0;
          return false;
        }
        add(row);
      }
      codes[row] = count - 1;
    }
    return true;
  }

  private void numberByHash() {
    // The table is sparse while it is small, since a collision costs a mispredicted branch.
    long slots = Math.min(4096, 4L * codes.length);
    int row = 0;
    while (row < codes.length) {
      row = numberUntilFull(row, PackedArray.widthOf(slots - 1));
      slots = Math.min(count * 16L, codes.length * 2L);
    }
  }

  /** Numbers rows until a table of {@code 2^bits} slots is half full, and returns the next row. */
  private int numberUntilFull(int from, int bits) {
    long[] keys = fingerprints.keys;
    int mask = (1 << bits) - 1;
    // A slot is a key and an entry, which is 0 if the slot is free.
    long[] table = new long[2 << bits];
    for (int number = 0; number < count; number++) {
      long key = keys[firstRows[number]];
      int slot = (int) (Fingerprints.spread(key) >>> -bits);
      while (table[2 * slot + 1] != 0) {
        slot = (slot + 1) & mask;
      }
      table[2 * slot] = key;
      table[2 * slot + 1] = entry(number);
    }
    int row = from;
    for (; row < codes.length && count <= mask / 2; row++) {
      if (leaf.isNull(row)) {
        continue;
      }
      long key = keys[row];
      int slot = (int) (Fingerprints.spread(key) >>> -bits);
      int number;
      while ((number = (int) table[2 * slot + 1] - 1) >= 0
          && !(table[2 * slot] == key
              && fingerprints.confirms(row, (int) (table[2 * slot + 1] >>> 32)))) {
        slot = (slot + 1) & mask;
      }
      if (number < 0) {
        number = count;
        add(row);
        table[2 * slot] = key;
        table[2 * slot + 1] = entry(number);
      }
      codes[row] = number;
    }
    return row;
  }

  /** A witness over one more than the number. Having it in the slot spares two cache misses. */
  private long entry(int number) {
    return (long) fingerprints.witness(firstRows[number]) << 32 | (number + 1L);
  }

  private void add(int row) {
    if (count == firstRows.length) {
      firstRows = Arrays.copyOf(firstRows, (int) Math.min(codes.length, 2L * count));
    }
    firstRows[count++] = row;
  }

  private void sort() {
    RadixSort.sort(leaf, firstRows, count);
    int[] places = new int[count];
    for (int place = 0; place < count; place++) {
      places[codes[firstRows[place]]] = place;
    }
    for (int row = 0; row < codes.length; row++) {
      codes[row] = leaf.isNull(row) ? 0 : places[codes[row]];
    }
  }
}
