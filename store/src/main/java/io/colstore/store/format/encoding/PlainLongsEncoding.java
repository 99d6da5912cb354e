package io.colstore.store.format.encoding;

import io.colstore.store.data.vector.LongVector;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/**
 * Longs as they are.
 *
 * <pre>
 * | padding to 8 | 8 bytes for each row |
 * </pre>
 */
record PlainLongsEncoding(MemorySegment words) implements LongValues {
  static @Nullable EncodingPlan analyze(ColumnProfile column, double limitBytes) {
    return column.vector() instanceof LongVector longs
        ? new EncodingPlan(
            longs.bytes() + 4.0,
            out -> out.align(Long.BYTES).writeRaw(longs.values(), longs.size()))
        : null;
  }

  static StoredValues open(EncodedSource source) {
    source.requireSuited(source.holdsLongs());
    return new PlainLongsEncoding(
        source.in().align(Long.BYTES).readRaw((long) source.rows() * Long.BYTES));
  }

  @Override
  public String encoding() {
    return "plain";
  }

  @Override
  public long get(int row) {
    return words.get(UnalignedLongs.STORED, (long) row * Long.BYTES);
  }

  @Override
  public void read(int from, int count, long[] out, int at) {
    MemorySegment.copy(words, UnalignedLongs.STORED, (long) from * Long.BYTES, out, at, count);
  }
}
