package io.colstore.engine.operator.aggregate;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.batch.DictionaryCodes;
import io.colstore.engine.batch.VectorBuffer;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.LongVector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Remembers groups by direct address. Each key is an axis: its codes if it has them, or else a
 * window around the longs seen so far. When an axis changes, the grid forgets and learns again.
 *
 * <p>The cells of a string with three codes, and a year whose window is 2020 to 2022:
 *
 * <pre>
 *              2020  2021  2022  NULL
 * code 0 (A)   0     1     2     3
 * code 1 (N)   4     5     6     7      (N, 2022) is cell 1 * 4 + 2
 * code 2 (R)   8     9     10    11
 * </pre>
 */
final class DirectGroupTable {
  private static final int MAX_CELLS = 1 << 22;

  /** A row pays for clearing about so many cells. */
  private static final int CELLS_PER_ROW = 16;

  private static final class Axis {
    final int slot;
    final boolean isLong;
    @Nullable Object space;
    long min;

    /** For a window, the last place is NULL's. It is 0 before the first batch. */
    int size;

    @Nullable DictionaryCodes codes;
    @Nullable LongVector values;

    Axis(int slot, boolean isLong) {
      this.slot = slot;
      this.isLong = isLong;
    }
  }

  /** Those of strings come first, so that longs which share their codes need no axis. */
  private final List<Axis> axes = new ArrayList<>();

  private final VectorBuffer addresses = new VectorBuffer();
  private int[] address = {};

  /** One more than the group, or 0. */
  private int[] cells = {};

  private boolean stale = true;
  private boolean hopeless;
  private long credit;

  DirectGroupTable(List<Integer> slots, List<Type> types) {
    for (int i = 0; i < slots.size(); i++) {
      axes.add(new Axis(slots.get(i), types.get(i).layout() == Type.Layout.LONG));
    }
    axes.sort(Comparator.comparing(axis -> axis.isLong));
  }

  long bytes() {
    return (long) cells.length * Integer.BYTES;
  }

  /** Finds each row's cell, or returns false if the grid cannot serve this batch. */
  boolean locate(Batch batch) {
    credit += (long) batch.size() * CELLS_PER_ROW;
    long size = 1;
    for (int i = 0; i < axes.size(); i++) {
      if (hopeless || !fit(i, batch) || (size *= axes.get(i).size) > MAX_CELLS) {
        return false;
      }
    }
    if (stale) {
      if (size > credit) {
        return false;
      }
      credit -= size;
      cells = new int[(int) size];
      stale = false;
    }
    int count = batch.size();
    address = addresses.ints(count);
    Arrays.fill(address, 0, count, 0);
    for (Axis axis : axes) {
      if (axis.codes != null) {
        addCodes(axis.codes.positions(), axis.size, count, address);
      } else if (axis.values != null) {
        addWindow(axis.values, axis.min, axis.size, count, address);
      }
    }
    return true;
  }

  @SuppressWarnings("ReferenceEquality") // A space is known by its identity.
  private boolean fit(int index, Batch batch) {
    Axis axis = axes.get(index);
    DictionaryCodes codes = axis.isLong && axes.getFirst().isLong ? null : batch.codes(axis.slot);
    Object space = codes == null ? null : codes.space();
    boolean implied = false;
    for (int i = 0; i < index; i++) {
      implied |= space != null && axes.get(i).space == space;
    }
    if (axis.isLong && !implied) {
      space = null;
    }
    if (space != axis.space) {
      axis.space = space;
      axis.size = 0;
      stale = true;
    }
    axis.codes = null;
    axis.values = null;
    if (codes == null || space == null) {
      return axis.isLong && widen(axis, (LongVector) batch.key(axis.slot), batch.size());
    }
    int size = implied ? 1 : codes.dictionary().size();
    stale |= size != axis.size;
    axis.size = size;
    axis.codes = implied ? null : codes;
    return true;
  }

  private boolean widen(Axis axis, LongVector key, int count) {
    long[] values = key.values();
    long min = Long.MAX_VALUE;
    long max = Long.MIN_VALUE;
    boolean hasNulls = key.hasNulls();
    for (int i = 0; i < count; i++) {
      if (!hasNulls || !key.isNull(i)) {
        min = Math.min(min, values[i]);
        max = Math.max(max, values[i]);
      }
    }
    axis.values = key;
    if (min > max) {
      axis.size = Math.max(1, axis.size);
      return true;
    }
    long slack = 0;
    if (axis.size > 1) {
      long last = axis.min + axis.size - 2;
      if (min >= axis.min && max <= last) {
        return true;
      }
      slack = axis.size / 4;
      min = Math.min(min, axis.min);
      max = Math.max(max, last);
    }
    long span = (max + slack) - (min - slack);
    hopeless = min - slack > min || max + slack < max || span < 0 || span > MAX_CELLS;
    axis.min = min - slack;
    axis.size = (int) span + 2;
    stale = true;
    return !hopeless;
  }

  private static void addCodes(int[] codes, int size, int count, int[] address) {
    for (int i = 0; i < count; i++) {
      address[i] = address[i] * size + codes[i];
    }
  }

  private static void addWindow(LongVector key, long min, int size, int count, int[] address) {
    long[] values = key.values();
    boolean hasNulls = key.hasNulls();
    for (int i = 0; i < count; i++) {
      int place = hasNulls && key.isNull(i) ? size - 1 : (int) (values[i] - min);
      address[i] = address[i] * size + place;
    }
  }

  /** Gives the located rows their groups, and lists and counts those whose group is not known. */
  int look(int count, int[] groups, int[] missed) {
    int signs = 0;
    for (int i = 0; i < count; i++) {
      groups[i] = cells[address[i]] - 1;
      signs |= groups[i];
    }
    int misses = 0;
    for (int i = 0; signs < 0 && i < count; i++) {
      missed[misses] = i;
      misses += groups[i] >>> 31;
    }
    return misses;
  }

  /** Takes note of the groups that were found for the missed rows. */
  void learn(int[] missed, int[] found, int misses, int[] groups) {
    for (int i = 0; i < misses; i++) {
      groups[missed[i]] = found[i];
      cells[address[missed[i]]] = found[i] + 1;
    }
  }
}
