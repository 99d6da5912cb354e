package io.colstore.store.format.encoding;

import io.colstore.store.data.predicate.Condition;
import io.colstore.store.data.predicate.Ranges;
import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Decimals of more than 18 digits whose unscaled values all fit a long, as those longs.
 *
 * <pre>
 * | unscaled values: nested integers |
 * </pre>
 */
final class NarrowDecimalEncoding implements BytesValues {
  private static final int BYTES = Scalars.WIDE_DECIMAL_BYTES;

  private final LongValues unscaled;
  private final LongVector decoded = new LongVector();

  private NarrowDecimalEncoding(LongValues unscaled) {
    this.unscaled = unscaled;
  }

  static @Nullable EncodingPlan analyze(ColumnProfile column, double limitBytes) {
    if (!(column.type() instanceof Type.Decimal && column.vector() instanceof BytesVector wide)
        || column.isWellCoded(limitBytes)) {
      return null;
    }
    long[] longs = new long[wide.size()];
    for (int row = 0; row < longs.length; row++) {
      longs[row] = bigEndian(wide.data(), wide.start(row) + Long.BYTES);
      if (wide.length(row) != BYTES
          || bigEndian(wide.data(), wide.start(row)) != highWord(longs[row])) {
        return null;
      }
    }
    return Encoding.choose(
        column.nested(new LongVector(longs, longs.length), Type.Primitive.BIGINT));
  }

  static StoredValues open(EncodedSource source) {
    source.requireSuited(source.type() instanceof Type.Decimal && !source.holdsLongs());
    return new NarrowDecimalEncoding(source.integers(source.rows()));
  }

  private static long bigEndian(byte[] data, int at) {
    return Long.reverseBytes(UnalignedLongs.get(data, at));
  }

  /** The first eight bytes of a long's wide form: its sign, with the top bit flipped. */
  private static long highWord(long value) {
    return (value >> 63) ^ Long.MIN_VALUE;
  }

  @Override
  public String encoding() {
    return "narrow decimal";
  }

  @Override
  public void read(RowSelection rows, Vector out) {
    decoded.clear();
    unscaled.read(rows, decoded);
    BytesVector wide = (BytesVector) out;
    int count = rows.count();
    int start = wide.reserve((long) count * BYTES);
    wide.use(count * BYTES);
    int at = wide.extend(count);
    widen(decoded.values(), count, wide.data(), start, wide.starts(), at);
    Arrays.fill(wide.lengths(), at, at + count, BYTES);
  }

  private static void widen(
      long[] values, int count, byte[] data, int start, int[] starts, int at) {
    for (int i = 0; i < count; i++) {
      int place = start + i * BYTES;
      UnalignedLongs.set(data, place, Long.reverseBytes(highWord(values[i])));
      UnalignedLongs.set(data, place + Long.BYTES, Long.reverseBytes(values[i]));
      starts[at + i] = place;
    }
  }

  @Override
  public ValueMatcher matcher(Condition condition) {
    if (!(condition instanceof Ranges ranges)) {
      return new DecodingMatcher(this, condition);
    }
    LongBounds bounds = new LongBounds();
    for (int i = 0; i < ranges.size(); i++) {
      // A bound may be of any length: a short one is as if padded, a long one lies past its start.
      byte[] bound = ((Value.OfBytes) ranges.bound(i)).bytes();
      long high = bigEndian(bound, 0);
      long low = bigEndian(bound, Long.BYTES);
      boolean past = bound.length > BYTES;
      if (high == highWord(low) && !(past && low == Long.MAX_VALUE)) {
        bounds.add(past ? low + 1 : low);
      } else if (high >= 0) {
        bounds.add(Long.MIN_VALUE);
      }
    }
    return unscaled.matcher(bounds.toArray());
  }
}
