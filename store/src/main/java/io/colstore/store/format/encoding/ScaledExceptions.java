package io.colstore.store.format.encoding;

import io.colstore.memory.Bitmaps;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.io.ByteReader;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;

/** The rows of a {@link ScaledEncoding} column that no integer stands for, and their values. */
final class ScaledExceptions {
  private static final LongValues NONE = new PlainLongsEncoding(MemorySegment.NULL);

  private final ByteReader in;
  private final int count;
  private final LongValues rows;
  private final LongValues values;
  private long[] loadedRows = {};
  private long[] loadedValues = {};

  ScaledExceptions(EncodedSource source) {
    in = source.in();
    count = in.readCount(source.rows());
    rows = count == 0 ? NONE : source.integers(count);
    values = count == 0 ? NONE : source.integers(count);
    if (source.checks() && count > 0) {
      in.require(
          AscendingCheck.by(rows, count, -1, 1, source.rows())
              && rows.get(count - 1) < source.rows(),
          "exceptions are out of order");
    }
  }

  static EncodingPlan plan(ColumnProfile column, LongVector rows) {
    int count = rows.size();
    if (count == 0) {
      return new EncodingPlan(1, out -> out.writeUnsigned(0));
    }
    int[] positions = new int[count];
    Arrays.setAll(positions, i -> (int) rows.getLong(i));
    EncodingPlan rowsPlan = Encoding.choose(ColumnProfile.direct(rows.values(), count));
    EncodingPlan valuesPlan =
        Encoding.choose(
            column.nested(column.pick(positions), Type.Primitive.BIGINT, Encoding.RUN_LENGTH));
    return new EncodingPlan(
        2 + rowsPlan.bytes() + valuesPlan.bytes(),
        out -> {
          rowsPlan.write(out.writeUnsigned(count));
          valuesPlan.write(out);
        });
  }

  /** A row's value if it is an exception, or else the usual one. */
  long getOr(int row, long usual) {
    int index = LongBounds.rank(rows, count, row) - 1;
    return index >= 0 && rows.get(index) == row ? values.get(index) : usual;
  }

  /** Puts the exceptions among some rows in their places. */
  void patch(int from, int length, long[] out, int at) {
    for (int i = 0, found = load(from, length); i < found; i++) {
      out[at + (int) loadedRows[i] - from] = loadedValues[i];
    }
  }

  /** A matcher that decides the exceptions by their values, and leaves the rest to another. */
  ValueMatcher correct(ValueMatcher usual, long[] bounds) {
    if (count == 0) {
      return usual;
    }
    return new ValueMatcher() {
      private long[] before = {};

      @Override
      public void retain(int from, int length, long[] bits) {
        if (before.length < Bitmaps.words(length)) {
          before = new long[Bitmaps.words(length)];
        }
        System.arraycopy(bits, 0, before, 0, Bitmaps.words(length));
        usual.retain(from, length, bits);
        for (int i = 0, found = load(from, length); i < found; i++) {
          int index = (int) loadedRows[i] - from;
          if (Bitmaps.get(before, index) && LongBounds.contains(bounds, loadedValues[i])) {
            Bitmaps.set(bits, index);
          } else {
            Bitmaps.clear(bits, index);
          }
        }
      }

      @Override
      public boolean decodes() {
        return usual.decodes();
      }
    };
  }

  /** Loads the exceptions among some rows, and returns how many there are. */
  private int load(int from, int length) {
    int first = LongBounds.rank(rows, count, from - 1L);
    int found = LongBounds.rank(rows, count, from - 1L + length) - first;
    if (found < 0 || found > length) {
      throw in.damaged("exceptions are out of order");
    }
    if (found > 0) {
      if (loadedRows.length < found) {
        loadedRows = new long[Math.min(length, 2 * found)];
        loadedValues = new long[loadedRows.length];
      }
      rows.read(first, found, loadedRows, 0);
      values.read(first, found, loadedValues, 0);
    }
    return found;
  }
}
