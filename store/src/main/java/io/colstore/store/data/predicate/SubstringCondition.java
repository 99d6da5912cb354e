package io.colstore.store.data.predicate;

import io.colstore.store.data.type.Value;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Whether a value holds some bytes: anywhere, or at its end. A prefix is a {@link Ranges}. */
public record SubstringCondition(Value.OfBytes part, boolean atEnd, boolean negated)
    implements Condition {
  @Override
  public Condition negate() {
    return new SubstringCondition(part, atEnd, !negated);
  }

  @Override
  public boolean matches(byte[] data, int from, int length) {
    byte[] wanted = part.bytes();
    int last = from + length - wanted.length;
    return negated != (last >= from && occurs(wanted, data, atEnd ? last : from, last));
  }

  private static boolean occurs(byte[] wanted, byte[] data, int first, int last) {
    if (wanted.length == 0) {
      return true;
    }
    int tail = wanted.length - 1;
    for (int at = first; at <= last; at++) {
      if (data[at] == wanted[0]
          && data[at + tail] == wanted[tail]
          && Arrays.equals(data, at, at + tail, wanted, 0, tail)) {
        return true;
      }
    }
    return false;
  }

  @Override
  public Match within(Value.Scalar min, Value.@Nullable Scalar max) {
    byte[] only = ((Value.OfBytes) min).bytes();
    return min.equals(max) ? Match.of(matches(only, 0, only.length)) : Match.SOME;
  }
}
