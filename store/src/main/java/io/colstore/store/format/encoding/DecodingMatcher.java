package io.colstore.store.format.encoding;

import io.colstore.memory.Bitmaps;
import io.colstore.memory.KeyBitmap;
import io.colstore.store.data.predicate.Condition;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;

/** Tests the rows that are still selected by decoding them. It works for every encoding. */
final class DecodingMatcher implements ValueMatcher {
  /** A condition on decoded values. */
  interface Check {
    /** Overwrites a bitmap with whether each of the vector's rows matches. */
    void run(Vector decoded, long[] matches);
  }

  private final StoredValues values;
  private final Check check;
  private final Vector decoded;
  private int[] rows = {};
  private long[] matches = {};

  DecodingMatcher(LongValues values, long[] bounds) {
    this.values = values;
    check = new LongCheck(bounds);
    decoded = new LongVector();
  }

  DecodingMatcher(LongValues values, KeyBitmap keys) {
    this.values = values;
    check = (longs, bits) -> keys.test(((LongVector) longs).values(), longs.size(), bits);
    decoded = new LongVector();
  }

  DecodingMatcher(BytesValues values, Condition condition) {
    this.values = values;
    check = new BytesCheck(condition);
    decoded = new BytesVector();
  }

  @Override
  public void retain(int from, int count, long[] bits) {
    int selected = Bitmaps.cardinality(bits, count);
    if (selected == 0) {
      return;
    }
    if (matches.length < Bitmaps.words(count)) {
      matches = new long[Bitmaps.words(count)];
    }
    decoded.clear();
    if (selected > count / 2) {
      values.read(RowSelection.range(from, count), decoded);
      check.run(decoded, matches);
      Bitmaps.and(bits, matches, count);
      return;
    }
    if (rows.length < selected) {
      rows = new int[Math.min(count, 2 * selected)];
    }
    values.read(RowSelection.at(rows, Bitmaps.positions(bits, count, from, rows, 0)), decoded);
    check.run(decoded, matches);
    for (int i = 0; i < selected; i++) {
      int index = rows[i] - from;
      bits[index >>> 6] ^= (~matches[i >>> 6] >>> i & 1) << index;
    }
  }

  @Override
  public boolean decodes() {
    return true;
  }
}
