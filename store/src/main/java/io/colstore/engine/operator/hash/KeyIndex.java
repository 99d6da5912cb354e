package io.colstore.engine.operator.hash;

import io.colstore.store.data.vector.Vector;
import java.util.Arrays;

/**
 * Finds the number of a key, which is a row of some columns. NULL equals NULL.
 *
 * <p>A key is placed by a tag, the upper half of its hash, and compared afterwards, a column at a
 * time. One that turns out to differ from the key that has its tag hashes its hash and tries again.
 * The loops that wait for memory have no branch, so that the processor waits for many rows at once.
 */
public abstract sealed class KeyIndex permits KeyHashTable, SharedKeyIndex {
  /** Room for the work on one batch, for one thread. */
  public static final class Scratch {
    long[] hashes = {};

    /** The rows that have no number yet, or whose number is yet to be checked. */
    int[] pending = {};

    int[] listed = {};
    int[] added = {};
    long[] words = {};

    void start(Vector[] keys, int count) {
      if (hashes.length < count) {
        hashes = new long[count];
        pending = new int[count];
        listed = new int[count];
        added = new int[count];
        words = new long[count];
      }
      KeyHashes.of(keys, count, hashes);
      for (int i = 0; i < count; i++) {
        pending[i] = i;
      }
    }
  }

  static final long TAG = -1L << Integer.SIZE;

  final Vector[] keys;

  /** A tag over one more than a number, at or after the place that the tag's top bits name. */
  long[] slots;

  KeyIndex(Vector[] keys, int capacity) {
    this.keys = keys;
    slots = slotsFor(capacity);
  }

  static long[] slotsFor(int capacity) {
    return new long[Integer.highestOneBit(Math.clamp(capacity, 2, 1 << 29) - 1) * 4];
  }

  final int firstPlace(long hash) {
    return (int) (hash >>> 32) >>> Integer.numberOfLeadingZeros(slots.length - 1);
  }

  /** The place of a hash's tag, or the free one where it belongs. */
  final int search(long hash) {
    int place = firstPlace(hash);
    while (slots[place] != 0 && ((slots[place] ^ hash) & TAG) != 0) {
      place = (place + 1) & (slots.length - 1);
    }
    return place;
  }

  /** Numbers the pending rows whose tag is at its first place, and lists and counts the others. */
  final int lookAtFirstPlaces(int count, int[] numbers, Scratch scratch) {
    int[] pending = scratch.pending;
    long[] hashes = scratch.hashes;
    long[] found = scratch.words;
    for (int i = 0; i < count; i++) {
      found[i] = slots[firstPlace(hashes[pending[i]])];
    }
    int listed = 0;
    for (int i = 0; i < count; i++) {
      int row = pending[i];
      int number = (int) found[i] - 1;
      numbers[row] = number;
      scratch.listed[listed] = row;
      listed += (int) ((-((found[i] ^ hashes[row]) >>> 32) | number) >>> 63);
    }
    return listed;
  }

  /** Gives each row its key's number, or -1. Threads may do this together once nobody adds. */
  final void find(Vector[] rows, int count, int[] numbers, Scratch scratch) {
    scratch.start(rows, count);
    for (int left = count; left > 0; ) {
      left = keepDiffering(rows, look(left, numbers, scratch), numbers, scratch);
    }
  }

  /** Looks the pending rows up, and keeps those that were found pending. */
  private int look(int count, int[] numbers, Scratch scratch) {
    for (int i = 0, listed = lookAtFirstPlaces(count, numbers, scratch); i < listed; i++) {
      int row = scratch.listed[i];
      if (numbers[row] >= 0) {
        numbers[row] = (int) slots[search(scratch.hashes[row])] - 1;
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
  final int keepDiffering(Vector[] rows, int count, int[] numbers, Scratch scratch) {
    long[] differences = scratch.words;
    Arrays.fill(differences, 0, count, 0);
    for (int i = 0; i < keys.length; i++) {
      KeyComparison.addDifferences(
          rows[i], scratch.pending, count, keys[i], numbers, differences, scratch.listed);
    }
    int left = 0;
    for (int i = 0; i < count; i++) {
      if (differences[i] != 0) {
        int row = scratch.pending[i];
        scratch.hashes[row] = KeyHashes.mix(scratch.hashes[row] + 1);
        scratch.pending[left++] = row;
      }
    }
    return left;
  }
}
