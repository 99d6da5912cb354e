package io.colstore.engine.operator.aggregate;

import io.colstore.engine.batch.MaterializedRows;
import io.colstore.engine.expression.WideDecimals;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.Vector;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** MIN or MAX of strings, or of wide decimals in their stored form. */
final class BytesMinMax implements AggregateState {
  private static final int ARRAY_HEADER_BYTES = 16;

  private final Type type;
  private final int sign;
  private final WideDecimals wide = new WideDecimals();
  private byte[] @Nullable [] best = {};
  private long bytes;

  BytesMinMax(Type type, boolean least) {
    this.type = type;
    sign = least ? -1 : 1;
  }

  @Override
  public void grow(int capacity) {
    best = Arrays.copyOf(best, capacity);
  }

  @Override
  public void takeInPrevious(int group) {
    byte[] before = best[group - 1];
    byte[] own = best[group];
    if (before != null && (own == null || sign * Arrays.compareUnsigned(before, own) > 0)) {
      best[group] = before;
      bytes += before.length;
    }
  }

  @Override
  public void add(Vector values, int[] groups, int count, boolean single) {
    BytesVector strings = (BytesVector) wide.stored(values, type);
    for (int i = 0; i < count; i++) {
      byte[] old = best[groups[i]];
      int start = strings.start(i);
      int end = start + strings.length(i);
      if (old == null
          || sign * Arrays.compareUnsigned(strings.data(), start, end, old, 0, old.length) > 0) {
        best[groups[i]] = strings.getBytes(i);
        bytes += strings.length(i) + (old == null ? ARRAY_HEADER_BYTES : -old.length);
      }
    }
  }

  @Override
  public Vector values(int groups) {
    BytesVector values = new BytesVector();
    MaterializedRows.checkRoom(values, bytes);
    for (int group = 0; group < groups; group++) {
      byte[] value = best[group];
      values.append(value == null ? null : new Value.OfBytes(value));
    }
    return values;
  }

  @Override
  public long extraBytes() {
    return bytes;
  }
}
