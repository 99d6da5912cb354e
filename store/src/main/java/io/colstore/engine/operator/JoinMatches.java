package io.colstore.engine.operator;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.operator.hash.JoinHashTable;

/** Lists, in bounded portions, the pairs of a batch's rows and the build rows with their keys. */
final class JoinMatches {
  final int[] left = new int[Batch.MAX_ROWS];
  final int[] right = new int[Batch.MAX_ROWS];

  /** The key number of each row of the batch, or -1. */
  final int[] numbers = new int[Batch.MAX_ROWS];

  private int rows;
  private int row;

  /** How many of the present row's pairs are already listed. */
  private int done;

  void start(int rows) {
    this.rows = rows;
    row = 0;
    done = 0;
  }

  boolean hasNext() {
    return row < rows;
  }

  /** Fills {@link #left} and {@link #right}, and returns the number of pairs, which may be 0. */
  int next(JoinHashTable index) {
    return index.isUnique() ? nextUnique(index.rows()) : nextMany(index.starts(), index.rows());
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

  private int nextMany(int[] starts, int[] listed) {
    int count = 0;
    for (; row < rows; row++, done = 0) {
      int number = numbers[row];
      if (number >= 0) {
        int from = starts[number] + done;
        int all = starts[number + 1] - from;
        int taken = Math.min(all, left.length - count);
        for (int i = 0; i < taken; i++) {
          left[count + i] = row;
          right[count + i] = listed[from + i];
        }
        count += taken;
        if (taken < all) {
          done += taken;
          break;
        }
      }
    }
    return count;
  }
}
