package io.colstore.engine.operator.hash;

import io.colstore.engine.batch.VectorBuffer;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;

/**
 * An index of rows that are all there, which threads build together. A key's number is one of its
 * rows.
 */
final class SharedKeyIndex extends KeyIndex {
  private static final VarHandle SLOT = MethodHandles.arrayElementVarHandle(long[].class);

  SharedKeyIndex(Vector[] rows, int count) {
    super(rows, count);
  }

  long bytes() {
    return (long) slots.length * Long.BYTES;
  }

  /** Enters some of the rows, and writes their numbers at their own places. */
  void enter(RowSelection range, int[] all) {
    Vector[] values = new Vector[keys.length];
    Arrays.setAll(values, i -> new VectorBuffer().gather(keys[i], range));
    Scratch scratch = new Scratch();
    scratch.start(values, range.count());
    int[] numbers = new int[range.count()];
    for (int left = range.count(); left > 0; ) {
      // This only fetches the places, since another thread may be writing to them.
      var _ = lookAtFirstPlaces(left, numbers, scratch);
      int others = 0;
      for (int i = 0; i < left; i++) {
        int row = scratch.pending[i];
        numbers[row] = claim(scratch.hashes[row], range.from() + row);
        scratch.pending[others] = row;
        others += numbers[row] == range.from() + row ? 0 : 1;
      }
      left = keepDiffering(values, others, numbers, scratch);
    }
    System.arraycopy(numbers, 0, all, range.from(), numbers.length);
  }

  /** The row that has a hash's tag, which is this one if none had. */
  private int claim(long hash, int row) {
    for (int place = firstPlace(hash); ; place = (place + 1) & (slots.length - 1)) {
      long slot = (long) SLOT.getOpaque(slots, place);
      if (slot == 0) {
        slot = (long) SLOT.compareAndExchange(slots, place, 0L, (hash & TAG) | (row + 1L));
        if (slot == 0) {
          return row;
        }
      }
      if (((slot ^ hash) & TAG) == 0) {
        return (int) slot - 1;
      }
    }
  }
}
