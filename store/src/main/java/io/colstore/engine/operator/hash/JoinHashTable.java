package io.colstore.engine.operator.hash;

import io.colstore.memory.KeyBitmap;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.Vector;
import org.jspecify.annotations.Nullable;

/**
 * Finds the rows of a join's build side by key. A key's number is its rank in a bitmap where one
 * long key is dense, and comes from a hash table otherwise. It never changes, so threads share it.
 *
 * <pre>
 * row      0    1    2    3
 * key      7    9    7    12
 * number   0    1    0    2
 *
 * starts   0    2    3    4
 * rows     0 2  1    3
 * </pre>
 */
public final class JoinHashTable {
  private final @Nullable KeyBitmap dense;
  private final KeyHashTable hashed;

  /** Where each key's rows start in {@link #rows}; empty if each key has one. */
  private int[] starts = {};

  private int[] rows = {};

  /**
   * Indexes the first {@code count} rows.
   *
   * @param dense the values of the only key, if NULL matches nothing and they are dense
   * @param listed whether a key's rows are wanted, and not only whether it has any
   */
  public JoinHashTable(Vector[] keys, int count, @Nullable KeyBitmap dense, boolean listed) {
    this.dense = dense;
    hashed = new KeyHashTable(keys);
    int[] numbers = new int[dense == null || listed ? count : 0];
    if (dense == null) {
      hashed.addAll(keys, count, numbers);
    } else if (listed) {
      find(keys, count, numbers, new KeyHashTable.Scratch());
    }
    if (listed) {
      list(numbers, dense == null ? hashed.size() : dense.size());
    }
  }

  private void list(int[] numbers, int keys) {
    rows = new int[numbers.length];
    if (keys == numbers.length) {
      for (int row = 0; row < keys; row++) {
        rows[numbers[row]] = row;
      }
      return;
    }
    // Counted two places on, so that -1 has a place and each end becomes the next key's start.
    int[] ends = new int[keys + 2];
    for (int number : numbers) {
      ends[number + 2]++;
    }
    ends[1] = 0;
    for (int i = 2; i < ends.length; i++) {
      ends[i] += ends[i - 1];
    }
    for (int row = 0; row < numbers.length; row++) {
      if (numbers[row] >= 0) {
        rows[ends[numbers[row] + 1]++] = row;
      }
    }
    starts = ends;
  }

  /** Gives each row its key's number, or -1. In a hash table, NULL finds NULL. */
  public void find(Vector[] keys, int count, int[] numbers, KeyHashTable.Scratch scratch) {
    if (dense == null) {
      hashed.find(keys, count, numbers, scratch);
    } else {
      dense.ranks(((LongVector) keys[0]).values(), count, numbers);
      dropNulls(keys[0], count, numbers);
    }
  }

  /** Sets the number of each row whose key is NULL to -1. */
  public static void dropNulls(Vector key, int count, int[] numbers) {
    for (int i = 0; key.mayHaveNulls(count) && i < count; i++) {
      numbers[i] = key.isNull(i) ? -1 : numbers[i];
    }
  }

  /** Whether key i has the one row {@code rows()[i]}. */
  public boolean isUnique() {
    return starts.length == 0;
  }

  /** Unless keys are unique, key i has the rows from {@code starts()[i]} up to the next start. */
  public int[] starts() {
    return starts;
  }

  public int[] rows() {
    return rows;
  }

  public long bytes() {
    return hashed.bytes() + ((long) starts.length + rows.length) * Integer.BYTES;
  }
}
