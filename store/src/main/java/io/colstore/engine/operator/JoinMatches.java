package io.colstore.engine.operator;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.operator.hash.JoinHashTable;

/** Lists, in bounded portions, the pairs of a batch's rows and the build rows with their keys. */
final class JoinMatches {
  private static final int FIRST_PASS = 8;

  final int[] left = new int[Batch.MAX_ROWS];
  final int[] right = new int[Batch.MAX_ROWS];

  /** The key number of each row of the batch, or -1. */
  final int[] numbers = new int[Batch.MAX_ROWS];

  private int rows;
  private int row;

  /** How many of the present row's pairs are already listed. */
  private int done;

  /** This pass lists each row's pairs from one up to another. */
  private long least;

  private long most;
  private boolean all;

  /** Whether some row has pairs beyond this pass. */
  private boolean more;

  /**
   * Unless {@code all} pairs are wanted, a row needs only one that holds. Its pairs are then listed
   * in passes of growing length, until it has a match.
   */
  void start(int rows, boolean all) {
    this.rows = rows;
    this.all = all;
    least = 0;
    most = all ? Integer.MAX_VALUE : FIRST_PASS;
    more = false;
    row = 0;
    done = 0;
  }

  boolean hasNext() {
    return row < rows || more;
  }

  /** Fills {@link #left} and {@link #right}, and returns the number of pairs, which may be 0. */
  int next(JoinHashTable index, int[] matched) {
    if (row == rows) {
      row = 0;
      more = false;
      least = most;
      most *= 4;
    }
    return index.isUnique()
        ? nextUnique(index.rows())
        : nextMany(index.starts(), index.rows(), matched);
  }

  private int nextUnique(int[] rowOf) {
    int count = 0;
    for (int i = 0; i < rows; i++) {
      left[count] = i;
      count += ~numbers[i] >>> 31;
    }
    for (int i = 0; i < count; i++) {
      right[i] = rowOf[numbers[left[i]]];
    }
    row = rows;
    return count;
  }

  private int nextMany(int[] starts, int[] listed, int[] matched) {
    int count = 0;
    for (; row < rows; row++, done = 0) {
      int number = numbers[row];
      if (number >= 0 && (all || matched[row] == 0)) {
        int pairs = starts[number + 1] - starts[number];
        more |= pairs > most;
        int first = (int) Math.min(pairs, least) + done;
        int wanted = (int) Math.min(pairs, most) - first;
        int taken = Math.min(wanted, left.length - count);
        for (int i = 0, from = starts[number] + first; i < taken; i++) {
          left[count + i] = row;
          right[count + i] = listed[from + i];
        }
        count += taken;
        if (taken < wanted) {
          done += taken;
          break;
        }
      }
    }
    return count;
  }
}
