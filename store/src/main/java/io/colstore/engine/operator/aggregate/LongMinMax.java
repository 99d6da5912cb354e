package io.colstore.engine.operator.aggregate;

import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.Vector;
import java.util.Arrays;

/** MIN or MAX of longs. It keeps the greatest; for MIN, of the values with their bits flipped. */
final class LongMinMax implements AggregateState {
  private final long flip;
  private long[] best = {};

  LongMinMax(boolean least) {
    flip = least ? -1 : 0;
  }

  @Override
  public void grow(int capacity) {
    int before = best.length;
    best = Arrays.copyOf(best, capacity);
    Arrays.fill(best, before, capacity, Long.MIN_VALUE);
  }

  @Override
  public void takeInPrevious(int group) {
    best[group] = Math.max(best[group], best[group - 1]);
  }

  @Override
  public void add(Vector values, int[] groups, int count, boolean single) {
    long[] longs = ((LongVector) values).values();
    if (single) {
      long greatest = best[0];
      for (int i = 0; i < count; i++) {
        greatest = Math.max(greatest, longs[i] ^ flip);
      }
      best[0] = greatest;
    } else {
      for (int i = 0; i < count; i++) {
        best[groups[i]] = Math.max(best[groups[i]], longs[i] ^ flip);
      }
    }
  }

  @Override
  public Vector values(int groups) {
    for (int group = 0; group < groups; group++) {
      best[group] ^= flip;
    }
    return new LongVector(best, groups);
  }
}
