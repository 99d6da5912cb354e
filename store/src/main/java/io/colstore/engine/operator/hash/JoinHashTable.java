package io.colstore.engine.operator.hash;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.batch.VectorBuffer;
import io.colstore.memory.KeyBitmap;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the rows of a join's build side by key. A key's number is its rank in a bitmap where one
 * long key is dense, and one of its rows, which a hash table finds, otherwise. The threads that
 * need it {@linkplain #build build} it together, and then it never changes.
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
  private final SharedKeyIndex hashed;
  private final long bytes;

  /** Where each key's rows start in {@link #rows}; empty if each key has one. */
  private int[] starts = {};

  private int[] rows = {};

  /** The work of building it: pieces for any threads in any order, and then the last step. */
  private final List<FutureTask<?>> pieces = new ArrayList<>();

  private final FutureTask<?> listing;

  /**
   * An index of the first {@code count} rows, yet to be built.
   *
   * @param dense the values of the only key, if NULL matches nothing and they are dense
   * @param listed whether a key's rows are wanted, and not only whether it has any
   */
  public JoinHashTable(Vector[] keys, int count, @Nullable KeyBitmap dense, boolean listed) {
    this.dense = dense;
    hashed = new SharedKeyIndex(keys, dense == null ? count : 0);
    int[] numbers = new int[dense == null || listed ? count : 0];
    for (int from = 0; from < numbers.length; from += Batch.MAX_ROWS) {
      RowSelection range = RowSelection.range(from, Math.min(Batch.MAX_ROWS, count - from));
      pieces.add(new FutureTask<>(() -> number(keys, range, numbers), null));
    }
    bytes = hashed.bytes() + (listed ? 2L * Integer.BYTES * count : 0);
    listing = new FutureTask<>(() -> list(listed ? numbers : new int[0]), null);
  }

  /** Takes part in building it, and returns once it is built. */
  public void build() {
    if (!listing.isDone()) {
      pieces.forEach(FutureTask::run);
      pieces.forEach(JoinHashTable::await);
      listing.run();
    }
    await(listing);
  }

  private static void await(FutureTask<?> work) {
    try {
      work.get();
    } catch (InterruptedException _) {
      Thread.currentThread().interrupt();
      throw new CancellationException("The query was interrupted.");
    } catch (ExecutionException failed) {
      if (failed.getCause() instanceof Error error) {
        throw error;
      }
      throw new IllegalStateException("A join's index could not be built.", failed.getCause());
    }
  }

  private void number(Vector[] keys, RowSelection range, int[] numbers) {
    if (dense == null) {
      hashed.enter(range, numbers);
    } else {
      int[] found = new int[range.count()];
      find(
          new Vector[] {new VectorBuffer().gather(keys[0], range)},
          found.length,
          found,
          new KeyIndex.Scratch());
      System.arraycopy(found, 0, numbers, range.from(), found.length);
    }
  }

  private void list(int[] numbers) {
    rows = new int[numbers.length];
    int keys = dense == null || numbers.length == 0 ? numbers.length : dense.size();
    if (dense == null
        ? IntStream.range(0, keys).allMatch(row -> numbers[row] == row)
        : keys == numbers.length) {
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
  public void find(Vector[] keys, int count, int[] numbers, KeyIndex.Scratch scratch) {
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
    return bytes;
  }
}
