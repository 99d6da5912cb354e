package io.colstore.store.data.vector;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A choice of rows: {@code count} of them in a row from {@code from}, or else the first {@code
 * count} of {@code positions}. Positions usually ascend, but may come in any order and repeat.
 */
public record RowSelection(int from, int count, int @Nullable [] positions) {
  public static RowSelection range(int from, int count) {
    return new RowSelection(from, count, null);
  }

  public static RowSelection at(int[] positions, int count) {
    return new RowSelection(0, count, positions);
  }

  public static RowSelection at(int... positions) {
    return at(positions, positions.length);
  }

  public int get(int index) {
    return positions == null ? from + index : positions[index];
  }

  /** A stretch of these rows. */
  public RowSelection slice(int index, int length) {
    return positions == null
        ? range(from + index, length)
        : at(Arrays.copyOfRange(positions, index, index + length));
  }
}
