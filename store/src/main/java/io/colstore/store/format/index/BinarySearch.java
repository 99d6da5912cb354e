package io.colstore.store.format.index;

import java.util.function.IntPredicate;

/** Binary search over positions, for data that is in no array. */
public final class BinarySearch {
  private BinarySearch() {}

  /**
   * The first position in {@code [from, to)} that passes a test which all after it pass, or {@code
   * to}.
   */
  public static int first(int from, int to, IntPredicate test) {
    int low = from;
    int high = to;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (test.test(middle)) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  }
}
