package io.colstore.engine.operator.hash;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.batch.MaterializedRows;
import io.colstore.engine.batch.VectorBuffer;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * Numbers the different rows of some key columns in the order they first come. NULL equals NULL.
 *
 * <p>Rows are placed by their 64-bit hashes alone and compared afterwards, a column at a time. A
 * row that turns out to differ from the one whose place it took hashes its hash and tries again.
 */
public final class KeyHashTable {
  /** Room for the work on one batch, for one thread. */
  public static final class Scratch {
    private long[] hashes = {};
    private int[] pending = {};
    private int[] added = {};
    private int[] displaced = {};

    private void start(Vector[] keys, int count) {
      if (hashes.length < count) {
        hashes = new long[count];
        pending = new int[count];
        added = new int[count];
        displaced = new int[count];
      }
      KeyHashes.of(keys, count, hashes);
      for (int i = 0; i < count; i++) {
        pending[i] = i;
      }
    }
  }

  private static final VarHandle PLACE = MethodHandles.arrayElementVarHandle(int[].class);

  private final Vector[] keys;

  /** One more than a key's number, at or after the place that the top bits of its hash name. */
  private int[] places = new int[16];

  private long[] hashes = new long[8];
  private int size;
  private long keyBytes;

  /** An empty table for keys of the same types as these. */
  public KeyHashTable(Vector[] like) {
    keys = Arrays.stream(like).map(Vector::emptyLike).toArray(Vector[]::new);
  }

  /**
   * A table over rows that are all there, which it does not copy. They enter it by {@link #claim},
   * and a key's number is one of its rows.
   */
  KeyHashTable(Vector[] rows, int count) {
    keys = rows;
    size = count;
    hashes = new long[Math.max(1, count)];
    places = new int[Integer.highestOneBit(Math.clamp(count, 2, 1 << 29) - 1) * 4];
  }

  /** Enters some of those rows and gives each its number. Threads may do this together. */
  void claim(RowSelection range, int[] numbers) {
    Vector[] values = new Vector[keys.length];
    Arrays.setAll(values, i -> new VectorBuffer().gather(keys[i], range));
    long[] own = new long[range.count()];
    KeyHashes.of(values, own.length, own);
    System.arraycopy(own, 0, hashes, range.from(), own.length);
    // With no branch in this loop, the processor waits for many cache misses at once.
    for (int i = 0; i < own.length; i++) {
      numbers[range.from() + i] = places[firstPlace(own[i])];
    }
    for (int row = range.from(); row < range.from() + own.length; row++) {
      numbers[row] = claim(row);
    }
  }

  private int claim(int row) {
    for (int place = firstPlace(hashes[row]); ; ) {
      int other = (int) PLACE.getAcquire(places, place) - 1;
      if (other < 0) {
        if (PLACE.compareAndSet(places, place, 0, row + 1)) {
          return row;
        }
      } else if (hashes[other] != hashes[row]) {
        place = (place + 1) & (places.length - 1);
      } else if (isKey(keys, row, other)) {
        return other;
      } else {
        hashes[row] = KeyHashes.mix(hashes[row] + 1);
        place = firstPlace(hashes[row]);
      }
    }
  }

  private boolean isKey(Vector[] rows, int row, int number) {
    for (int i = 0; i < keys.length; i++) {
      if (!equal(rows[i], row, keys[i], number)) {
        return false;
      }
    }
    return true;
  }

  public int size() {
    return size;
  }

  /** The keys, by number. */
  public List<Vector> columns() {
    return List.of(keys);
  }

  public long bytes() {
    return keyBytes + (long) places.length * Long.BYTES;
  }

  /** Gives each row its key's number, and adds the keys that are new. For one thread. */
  public void add(Vector[] rows, int count, int[] numbers, Scratch scratch) {
    scratch.start(rows, count);
    for (int left = count; left > 0; left = differing(rows, left, numbers, scratch)) {
      reserve(size + left);
      RowSelection added = RowSelection.at(scratch.added, place(left, numbers, scratch));
      for (int i = 0; i < keys.length; i++) {
        if (rows[i] instanceof BytesVector strings) {
          long bytes = 0;
          for (int j = 0; j < added.count(); j++) {
            bytes += strings.length(added.get(j));
          }
          MaterializedRows.checkRoom(keys[i], bytes);
          keyBytes += bytes;
        }
        keys[i].append(rows[i], added);
        keyBytes += (long) added.count() * Long.BYTES;
      }
    }
  }

  /** The same for any number of rows. */
  public void addAll(Vector[] rows, int count, int[] numbers) {
    Scratch scratch = new Scratch();
    List<VectorBuffer> buffers = Stream.generate(VectorBuffer::new).limit(rows.length).toList();
    Vector[] chunk = new Vector[rows.length];
    int[] found = new int[Math.min(count, Batch.MAX_ROWS)];
    for (int from = 0; from < count; from += found.length) {
      RowSelection range = RowSelection.range(from, Math.min(found.length, count - from));
      Arrays.setAll(chunk, i -> buffers.get(i).gather(rows[i], range));
      add(chunk, range.count(), found, scratch);
      System.arraycopy(found, 0, numbers, from, range.count());
    }
  }

  /** Gives each row its key's number, or -1. Threads may do this together once nobody adds. */
  void find(Vector[] rows, int count, int[] numbers, Scratch scratch) {
    scratch.start(rows, count);
    for (int left = count; left > 0; ) {
      left = differing(rows, look(left, numbers, scratch), numbers, scratch);
    }
  }

  /** Makes room for so many keys in all. */
  public void reserve(int count) {
    if (count <= hashes.length) {
      return;
    }
    hashes = Arrays.copyOf(hashes, Integer.highestOneBit(count - 1) * 2);
    for (Vector key : keys) {
      key.expect(hashes.length - key.size());
    }
    places = new int[hashes.length * 2];
    int mask = places.length - 1;
    for (int number = 0; number < size; number++) {
      // The hashes all differ, so there is nothing to compare.
      int place = firstPlace(hashes[number]);
      while (places[place] != 0) {
        place = (place + 1) & mask;
      }
      places[place] = number + 1;
    }
  }

  private int firstPlace(long hash) {
    return (int) (hash >>> 32) >>> Integer.numberOfLeadingZeros(places.length - 1);
  }

  /** The place of a hash, or the free one where it belongs. */
  private int search(long hash) {
    int mask = places.length - 1;
    int place = firstPlace(hash);
    while (places[place] != 0 && hashes[places[place] - 1] != hash) {
      place = (place + 1) & mask;
    }
    return place;
  }

  /**
   * Numbers the pending rows whose hash is at its first place, and lists the others as displaced.
   * With no branch in these loops, the processor waits for many cache misses at once.
   */
  private int lookAtFirstPlaces(int count, int[] numbers, Scratch scratch) {
    int[] pending = scratch.pending;

    for (int i = 0; i < count; i++) {
      numbers[pending[i]] = places[firstPlace(scratch.hashes[pending[i]])] - 1;
    }
    int displaced = 0;
    for (int i = 0; i < count; i++) {
      int row = pending[i];
      int number = numbers[row];
      long difference = hashes[number & ~(number >> 31)] ^ scratch.hashes[row];
      scratch.displaced[displaced] = row;
      displaced += (int) ((difference | -difference | number) >>> 63);
    }
    return displaced;
  }

  private int place(int count, int[] numbers, Scratch scratch) {
    int before = size;
    for (int i = 0, displaced = lookAtFirstPlaces(count, numbers, scratch); i < displaced; i++) {
      int row = scratch.displaced[i];
      long hash = scratch.hashes[row];
      int place = search(hash);
      if (places[place] == 0) {
        scratch.added[size - before] = row;
        hashes[size++] = hash;
        places[place] = size;
      }
      numbers[row] = places[place] - 1;
    }
    return size - before;
  }

  /** Looks the pending rows up, and keeps those that were found pending. */
  private int look(int count, int[] numbers, Scratch scratch) {
    for (int i = 0, displaced = lookAtFirstPlaces(count, numbers, scratch); i < displaced; i++) {
      int row = scratch.displaced[i];
      if (numbers[row] >= 0) {
        numbers[row] = places[search(scratch.hashes[row])] - 1;
      }
    }
    int found = 0;
    for (int i = 0; i < count; i++) {
      int row = scratch.pending[i];
      scratch.pending[found] = row;
      found += ~numbers[row] >>> 31;
    }
    return found;
  }

  /** Keeps pending, with new hashes, the rows that differ from the key that they were given. */
  private int differing(Vector[] rows, int count, int[] numbers, Scratch scratch) {
    int[] pending = scratch.pending;
    boolean sound = true;
    for (int i = 0; i < keys.length; i++) {
      boolean hasNulls = rows[i].hasNulls() || keys[i].mayHaveNulls(size);
      int present = hasNulls ? present(rows[i], keys[i], count, numbers, scratch) : count;
      int[] compared = hasNulls ? scratch.displaced : pending;
      sound &=
          present >= 0
              && (rows[i] instanceof LongVector longs
                  ? (keys.length == 1 && !hasNulls)
                      || allEqual(
                          longs.values(),
                          compared,
                          present,
                          ((LongVector) keys[i]).values(),
                          numbers)
                  : allEqual(
                      (BytesVector) rows[i],
                      compared,
                      present,
                      (BytesVector) keys[i],
                      numbers,
                      scratch.added));
    }
    int left = 0;
    for (int j = 0; !sound && j < count; j++) {
      int row = pending[j];
      if (!isKey(rows, row, numbers[row])) {
        scratch.hashes[row] = KeyHashes.mix(scratch.hashes[row] + 1);
        pending[left++] = row;
      }
    }
    return left;
  }

  /**
   * Lists as displaced the pending rows that are not NULL, and counts them; or returns -1 if a row
   * and its key are not both NULL or both values.
   */
  private static int present(
      Vector values, Vector keys, int count, int[] numbers, Scratch scratch) {
    int present = 0;
    boolean differs = false;
    for (int i = 0; i < count; i++) {
      int row = scratch.pending[i];
      boolean isNull = values.isNull(row);
      differs |= isNull != keys.isNull(numbers[row]);
      scratch.displaced[present] = row;
      present += isNull ? 0 : 1;
    }
    return differs ? -1 : present;
  }

  /** In two short loops, so that the processor waits for many cache misses at once. */
  private static boolean allEqual(
      BytesVector values, int[] rows, int count, BytesVector keys, int[] numbers, int[] starts) {
    long difference = 0;
    for (int i = 0; i < count; i++) {
      starts[i] = keys.start(numbers[rows[i]]);
      difference |= keys.length(numbers[rows[i]]) ^ values.length(rows[i]);
    }
    if (difference != 0) {
      return false;
    }
    for (int i = 0; i < count; i++) {
      difference |=
          KeyHashes.difference(
              values.data(), values.start(rows[i]), keys.data(), starts[i], values.length(rows[i]));
    }
    return difference == 0;
  }

  private static boolean allEqual(
      long[] values, int[] rows, int count, long[] keys, int[] numbers) {
    long difference = 0;
    for (int i = 0; i < count; i++) {
      difference |= values[rows[i]] ^ keys[numbers[rows[i]]];
    }
    return difference == 0;
  }

  /** Whether two values have the same bits, or are both NULL. */
  public static boolean equal(Vector left, int row, Vector right, int number) {
    if (left.isNull(row) || right.isNull(number)) {
      return left.isNull(row) == right.isNull(number);
    }
    return left instanceof BytesVector bytes
        ? bytes.compare(row, (BytesVector) right, number) == 0
        : ((LongVector) left).getLong(row) == ((LongVector) right).getLong(number);
  }
}
