package io.colstore.store.read.scan;

import io.colstore.memory.KeyBitmap;
import io.colstore.store.data.predicate.FieldStatistics;
import io.colstore.store.data.predicate.Match;
import io.colstore.store.data.type.Value;
import org.jspecify.annotations.Nullable;

/**
 * The keys of a join's other side, as a test of a field of the long layout.
 *
 * @param strict whether rows with equal values must all pass or all fail; if not, the test is left
 *     out where it removes little
 */
public record RuntimeFilter(int field, KeyBitmap keys, boolean strict) {
  /** How rows with these statistics fare. */
  public Match match(FieldStatistics rows) {
    boolean possible =
        (rows.min() instanceof Value.OfLong(long min)
                && rows.max() instanceof Value.OfLong(long max))
            ? keys.overlaps(min, max)
            : rows.nulls() < rows.rows();
    return possible ? Match.SOME : Match.NONE;
  }

  boolean passes(@Nullable Value value) {
    long[] bit = {0};
    if (value instanceof Value.OfLong(long number)) {
      keys.test(new long[] {number}, 1, bit);
    }
    return bit[0] != 0;
  }
}
