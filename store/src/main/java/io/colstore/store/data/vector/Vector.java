package io.colstore.store.data.vector;

import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import io.colstore.store.error.ColstoreException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A growable column of decoded values, used by one thread. The arrays that it hands out are its
 * own, and are replaced when it grows. What a NULL row holds in them is arbitrary but safe to read.
 */
public abstract sealed class Vector permits LongVector, BytesVector, StructVector, ArrayVector {
  private static final boolean[] NO_NULLS = {};

  /** False past its end, so a vector without NULLs keeps none. */
  private boolean[] nulls = NO_NULLS;

  private boolean hasNulls;

  /**
   * No earlier row is NULL. It spares a look at {@link #nulls}, which may be far out of the cache.
   */
  private int firstNull = Integer.MAX_VALUE;

  int size;

  public static Vector of(Type type) {
    return switch (type) {
      case Type.Struct struct -> new StructVector(struct.children());
      case Type.Repeated repeated -> new ArrayVector(of(repeated.element().type()));
      default -> type.layout() == Type.Layout.LONG ? new LongVector() : new BytesVector();
    };
  }

  public final int size() {
    return size;
  }

  public final boolean hasNulls() {
    return hasNulls;
  }

  /** False only if none of the first so many rows is NULL. */
  public final boolean mayHaveNulls(int rows) {
    return firstNull < rows;
  }

  public final boolean isNull(int row) {
    return row >= firstNull && row < nulls.length && nulls[row];
  }

  public final int nullCount() {
    int count = 0;
    for (int row = 0; hasNulls && row < size; row++) {
      count += isNull(row) ? 1 : 0;
    }
    return count;
  }

  /** Marks a row that is already there. */
  public final void setNull(int row) {
    if (row >= nulls.length) {
      nulls = Arrays.copyOf(nulls, grown(nulls.length, row + 1L));
    }
    nulls[row] = true;
    hasNulls = true;
    firstNull = Math.min(firstNull, row);
  }

  /** Marks the rows from {@code at} on whose flag is not 0. They are already there. */
  public final void setNulls(int at, long[] flags, int count) {
    coverRows();
    long any = 0;
    for (int i = 0; i < count; i++) {
      nulls[at + i] |= flags[i] != 0;
      any |= flags[i];
    }
    noteNulls(any != 0, at);
  }

  /** The same for flags that start at some place of an array of bytes. */
  public final void setNulls(int at, byte[] flags, int from, int count) {
    coverRows();
    int any = 0;
    for (int i = 0; i < count; i++) {
      nulls[at + i] |= flags[from + i] != 0;
      any |= flags[from + i];
    }
    noteNulls(any != 0, at);
  }

  /** Writes such flags for the first so many rows. */
  public final void copyNulls(byte[] flags, int at, int count) {
    int known = Math.min(count, nulls.length);
    for (int row = 0; row < known; row++) {
      flags[at + row] = (byte) (nulls[row] ? 1 : 0);
    }
    Arrays.fill(flags, at + known, at + count, (byte) 0);
  }

  /** 1 for each NULL row and 0 for the others. */
  public final LongVector nullFlags() {
    long[] flags = new long[size];
    for (int row = 0; hasNulls && row < size; row++) {
      flags[row] = isNull(row) ? 1 : 0;
    }
    return new LongVector(flags, size);
  }

  public final void appendNull() {
    appendFiller();
    setNull(size - 1);
  }

  /** Appends a value in its physical form, or NULL. */
  public final void append(@Nullable Value value) {
    if (value == null) {
      appendNull();
    } else {
      appendValue(value);
    }
  }

  /** Appends chosen rows of a vector of the same type. */
  public final void append(Vector source, RowSelection rows) {
    int at = size;
    appendRows(source, rows);
    appendNulls(at, source, rows);
  }

  /** Marks the rows from {@code at} on, which are already there, as the chosen ones are. */
  final void appendNulls(int at, Vector source, RowSelection rows) {
    if (!source.hasNulls) {
      return;
    }
    coverRows();
    int[] positions = rows.positions();
    boolean any = false;
    if (positions == null) {
      int count = Math.min(rows.count(), source.nulls.length - rows.from());
      for (int i = 0; i < count; i++) {
        nulls[at + i] = source.nulls[rows.from() + i];
        any |= nulls[at + i];
      }
    } else if (source.firstNull >= source.size - 1) {
      // As in the padded side of an outer join, whose flags need not be fetched.
      int only = source.isNull(source.firstNull) ? source.firstNull : -1;
      for (int i = 0; i < rows.count(); i++) {
        nulls[at + i] = positions[i] == only;
        any |= nulls[at + i];
      }
    } else {
      any = gather(source.nulls, positions, rows.count(), nulls, at);
    }
    noteNulls(any, at);
  }

  private static boolean gather(boolean[] from, int[] positions, int count, boolean[] to, int at) {
    boolean any = false;
    for (int i = 0; i < count; i++) {
      boolean isNull = positions[i] < from.length && from[positions[i]];
      to[at + i] = isNull;
      any |= isNull;
    }
    return any;
  }

  /** Marks each row that is NULL in another vector. */
  public final void inheritNulls(Vector source) {
    if (!source.hasNulls) {
      return;
    }
    coverRows();
    boolean[] from = source.nulls;
    boolean any = false;
    for (int row = 0, end = Math.min(size, from.length); row < end; row++) {
      nulls[row] |= from[row];
      any |= from[row];
    }
    noteNulls(any, 0);
  }

  private void coverRows() {
    if (size > nulls.length) {
      nulls = Arrays.copyOf(nulls, grown(nulls.length, size));
    }
  }

  private void noteNulls(boolean any, int from) {
    if (any) {
      hasNulls = true;
      firstNull = Math.min(firstNull, from);
    }
  }

  /** An empty vector of the same type. */
  public abstract Vector emptyLike();

  /** A row's value, or null. It allocates, so it is not for loops over many rows. */
  public final @Nullable Value get(int row) {
    return isNull(row) ? null : value(row);
  }

  /** Makes room for so many more rows at once, where that spares growing in steps. */
  public void expect(int rows) {}

  /** Empties the vector and keeps its arrays. */
  public void clear() {
    if (hasNulls) {
      Arrays.fill(nulls, 0, Math.min(size, nulls.length), false);
      hasNulls = false;
      firstNull = Integer.MAX_VALUE;
    }
    size = 0;
  }

  /** Roughly how many bytes the values take, decoded. */
  public abstract long bytes();

  /** The same for the rows from one up to another. */
  public abstract long bytes(int from, int to);

  abstract Value value(int row);

  abstract void appendFiller();

  abstract void appendValue(Value value);

  abstract void appendRows(Vector source, RowSelection rows);

  static int grown(int capacity, long needed) {
    long max = Integer.MAX_VALUE - 64;
    if (needed > max) {
      throw new ColstoreException("One batch of a column cannot hold more than 2 GB.");
    }
    return (int) Math.min(max, Math.max(needed, Math.max(16, capacity + (long) capacity / 2)));
  }
}
