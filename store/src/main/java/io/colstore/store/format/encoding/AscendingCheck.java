package io.colstore.store.format.encoding;

/** Checks stored positions, which must not go backwards. */
public final class AscendingCheck {
  private AscendingCheck() {}

  /** Whether each value exceeds the one before it, the first {@code start}, by a step in range. */
  public static boolean by(LongValues values, int count, long start, long least, long most) {
    long[] batch = new long[Math.min(count, ValueMatcher.MAX_ROWS)];
    long last = start;
    for (int from = 0, length; from < count; from += length) {
      length = Math.min(batch.length, count - from);
      values.read(from, length, batch, 0);
      for (int i = 0; i < length; i++) {
        if (batch[i] < last + least || batch[i] > last + most) {
          return false;
        }
        last = batch[i];
      }
    }
    return true;
  }
}
