package io.colstore.store.format.encoding;

import io.colstore.store.data.predicate.Condition;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.io.ByteReader;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One value for all rows.
 *
 * <pre>
 * longs:  | value: signed |
 * bytes:  | length: unsigned | bytes |
 * </pre>
 */
final class ConstantEncoding {
  private static final String NAME = "constant";

  private ConstantEncoding() {}

  static @Nullable EncodingPlan analyze(ColumnProfile column, double limitBytes) {
    if (column.runs() > 1 || column.fingerprints().runEnds().size() > 1) {
      return null;
    }
    boolean empty = column.rows() == 0;
    if (column.vector() instanceof LongVector longs) {
      return new EncodingPlan(Long.BYTES, out -> out.writeSigned(empty ? 0 : longs.getLong(0)));
    }
    byte[] value = empty ? new byte[0] : ((BytesVector) column.vector()).getBytes(0);
    return new EncodingPlan(1.0 + value.length, out -> out.writeBytes(value));
  }

  static StoredValues open(EncodedSource source) {
    ByteReader in = source.in();
    return source.holdsLongs()
        ? new OfLong(in.readSigned())
        : new OfBytes(in.readRaw(in.readUnsigned()));
  }

  private record OfLong(long constant) implements LongValues {
    @Override
    public String encoding() {
      return NAME;
    }

    @Override
    public long get(int row) {
      return constant;
    }

    @Override
    public void read(int from, int count, long[] out, int at) {
      Arrays.fill(out, at, at + count, constant);
    }

    @Override
    public ValueMatcher matcher(long[] bounds) {
      return ValueMatcher.always(LongBounds.contains(bounds, constant));
    }
  }

  private static final class OfBytes implements BytesValues {
    private final MemorySegment stored;
    private byte @Nullable [] copy;

    OfBytes(MemorySegment stored) {
      this.stored = stored;
    }

    @Override
    public String encoding() {
      return NAME;
    }

    @Override
    public void read(RowSelection rows, Vector out) {
      BytesVector strings = (BytesVector) out;
      byte[] value = bytes();
      int start = 0;
      if (!strings.share(value)) {
        start = strings.reserve(value.length);
        System.arraycopy(value, 0, strings.data(), start, value.length);
        strings.use(value.length);
      }
      int at = strings.extend(rows.count());
      Arrays.fill(strings.starts(), at, strings.size(), start);
      Arrays.fill(strings.lengths(), at, strings.size(), value.length);
    }

    @Override
    public ValueMatcher matcher(Condition condition) {
      return ValueMatcher.always(condition.matches(bytes(), 0, bytes().length));
    }

    private byte[] bytes() {
      if (copy == null) {
        copy = stored.toArray(ValueLayout.JAVA_BYTE);
      }
      return copy;
    }
  }
}
