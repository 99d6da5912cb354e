package io.colstore.store.encoding;

import io.colstore.memory.Bitmaps;
import io.colstore.store.predicate.Condition;
import io.colstore.store.predicate.Ranges;
import io.colstore.store.vector.BytesVector;
import io.colstore.store.vector.LongVector;
import io.colstore.store.vector.Rows;
import io.colstore.store.vector.Vector;

/** Tests the rows that are still selected by decoding them. It works for every encoding. */
final class DecodingMatcher implements Matcher {
  private final Values values;
  private final Condition condition;
  private final Vector decoded;
  private int[] rows = {};

  DecodingMatcher(Values values, Condition condition) {
    this.values = values;
    this.condition = condition;
    decoded = values instanceof LongValues ? new LongVector() : new BytesVector();
  }

  @Override
  public void retain(int from, int count, long[] bits) {
    if (rows.length < count) {
      rows = new int[count];
    }
    int selected = Bitmaps.positions(bits, count, from, rows, 0);
    decoded.clear();
    values.read(selected == count ? Rows.range(from, count) : Rows.at(rows, selected), decoded);
    for (int i = 0; i < selected; i++) {
      boolean matches =
          decoded instanceof BytesVector bytes
              ? condition.matches(bytes.data(), bytes.start(i), bytes.length(i))
              : ((Ranges) condition).matches(((LongVector) decoded).getLong(i));
      if (!matches) {
        Bitmaps.clear(bits, rows[i] - from);
      }
    }
  }

  @Override
  public boolean decodes() {
    return true;
  }
}
