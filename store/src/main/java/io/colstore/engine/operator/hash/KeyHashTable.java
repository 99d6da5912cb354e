package io.colstore.engine.operator.hash;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.batch.MaterializedRows;
import io.colstore.engine.batch.VectorBuffer;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** Numbers the different rows of some key columns as they come, and keeps a copy of each. */
public final class KeyHashTable extends KeyIndex {
  private int size;
  private long keyBytes;

  /** An empty table for keys of the same types as these. */
  public KeyHashTable(Vector[] like) {
    super(Arrays.stream(like).map(Vector::emptyLike).toArray(Vector[]::new), 8);
  }

  public int size() {
    return size;
  }

  /** The keys, by number. */
  public List<Vector> columns() {
    return List.of(keys);
  }

  public long bytes() {
    return keyBytes + (long) slots.length * Long.BYTES;
  }

  /** Forgets the keys, and keeps the room that they took. */
  public void clear() {
    if (size < slots.length / 32) {
      slots = slotsFor(size);
    } else {
      Arrays.fill(slots, 0);
    }
    columns().forEach(Vector::clear);
    size = 0;
    keyBytes = 0;
  }

  /** Gives each row its key's number, and adds the keys that are new. For one thread. */
  public void add(Vector[] rows, int count, int[] numbers, Scratch scratch) {
    scratch.start(rows, count);
    for (int left = count; left > 0; ) {
      reserve(size + left);
      RowSelection added = RowSelection.at(scratch.added, place(left, numbers, scratch));
      for (int i = 0; i < keys.length; i++) {
        keyBytes += bytes(rows[i], added, keys[i]);
        keys[i].append(rows[i], added);
      }
      left = keepDiffering(rows, withoutAdded(left, added, scratch.pending), numbers, scratch);
    }
  }

  private static long bytes(Vector values, RowSelection added, Vector key) {
    long bytes = 0;
    if (values instanceof BytesVector strings) {
      for (int i = 0; i < added.count(); i++) {
        bytes += strings.length(added.get(i));
      }
      MaterializedRows.checkRoom(key, bytes);
    }
    return bytes + (long) added.count() * Long.BYTES;
  }

  /** A row that has just become a key needs no comparing. Both lists ascend. */
  private static int withoutAdded(int count, RowSelection added, int[] pending) {
    if (added.count() < count / 4) {
      return count;
    }
    int kept = 0;
    for (int i = 0, next = 0; i < count; i++) {
      int row = pending[i];
      int isAdded = next < added.count() && added.get(next) == row ? 1 : 0;
      pending[kept] = row;
      kept += 1 - isAdded;
      next += isAdded;
    }
    return kept;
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

  /** Makes room for so many keys in all. */
  private void reserve(int count) {
    if (count <= slots.length / 2) {
      return;
    }
    long[] old = slots;
    slots = slotsFor(count);
    for (Vector key : keys) {
      key.expect(slots.length / 2 - key.size());
    }
    // They come nearly in the order of their new places.
    for (long slot : old) {
      if (slot != 0) {
        slots[search(slot)] = slot;
      }
    }
  }

  private int place(int count, int[] numbers, Scratch scratch) {
    int before = size;
    for (int i = 0, listed = lookAtFirstPlaces(count, numbers, scratch); i < listed; i++) {
      int row = scratch.listed[i];
      long hash = scratch.hashes[row];
      int place = search(hash);
      if (slots[place] == 0) {
        scratch.added[size - before] = row;
        slots[place] = (hash & TAG) | ++size;
      }
      numbers[row] = (int) slots[place] - 1;
    }
    return size - before;
  }
}
