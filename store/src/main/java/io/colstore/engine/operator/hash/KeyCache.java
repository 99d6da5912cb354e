package io.colstore.engine.operator.hash;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.batch.DictionaryCodes;
import io.colstore.engine.batch.VectorBuffer;
import io.colstore.engine.expression.Expression;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Remembers the numbers that a hash table gave to keys, by an address that is cheap to compute.
 * Each key is an axis: its codes if it has them, or else a window around the longs seen so far.
 * When an axis changes, the cache forgets and learns again. Where the grid would be too large, the
 * addresses that occur are numbered, which still spares hashing and comparing strings.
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
public final class KeyCache {
  /** Gives the first so many rows their numbers, of which -1 is the least. */
  public interface Numbering {
    void number(Vector[] keys, int count, int[] numbers);
  }

  /** A cell holds its number plus this, or 0. */
  private static final int OFFSET = 2;

  private static final int MAX_WINDOW = 1 << 30;

  /** Numbered addresses are forgotten when there are so many, and given up if few came twice. */
  private static final int MAX_ADDRESSES = 1 << 16;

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

  private final List<Integer> slots;
  private final Batch missed;
  private final VectorBuffer missedRows = new VectorBuffer();
  private final VectorBuffer missedNumbers = new VectorBuffer();
  private final VectorBuffer places = new VectorBuffer();
  private final LongVector addresses = new LongVector();
  private final KeyIndex.Scratch scratch = new KeyIndex.Scratch();
  private int[] cells = {};

  /** The cell of each address, unless each address is its own cell. */
  private @Nullable KeyHashTable sparse;

  private long sparseRows;
  private boolean stale = true;
  private boolean hopeless;
  private long credit;

  /** A cache for one thread, of the keys in some of a program's slots. */
  public KeyCache(List<Expression> definitions, List<Integer> slots) {
    this.slots = slots;
    missed = new Batch(definitions);
    for (int slot : slots) {
      axes.add(new Axis(slot, definitions.get(slot).type().layout() == Type.Layout.LONG));
    }
    axes.sort(Comparator.comparing(axis -> axis.isLong));
  }

  public long bytes() {
    return (long) cells.length * Integer.BYTES + (sparse == null ? 0 : sparse.bytes());
  }

  /** Gives each row its key's number, and asks {@code table} for those that it does not know. */
  public void number(Batch batch, int[] numbers, Numbering table) {
    int count = batch.size();
    if (!fit(batch)) {
      table.number(batch.keys(slots), count, numbers);
      return;
    }
    int[] cellOf = locate(count);
    int[] rows = missedRows.ints(count);
    int misses = look(cellOf, count, numbers, rows);
    if (misses > 0) {
      int[] found = missedNumbers.ints(misses);
      table.number(missed.select(batch, rows, misses).keys(slots), misses, found);
      for (int i = 0; i < misses; i++) {
        numbers[rows[i]] = found[i];
        cells[cellOf[rows[i]]] = found[i] + OFFSET;
      }
    }
  }

  /** Fits the axes and cells to a batch, or returns false if they cannot serve it. */
  private boolean fit(Batch batch) {
    credit += (long) batch.size() * CELLS_PER_ROW;
    double size = 1;
    for (int i = 0; i < axes.size(); i++) {
      if (hopeless || !fit(i, batch)) {
        return false;
      }
      size *= axes.get(i).size;
    }
    if (size > MAX_CELLS) {
      return !axes.getFirst().isLong && size < 0x1p62 && fitSparse(batch.size());
    }
    if (stale) {
      if (size > credit) {
        return false;
      }
      credit -= (long) size;
      cells = new int[(int) size];
      sparse = null;
      stale = false;
    }
    return true;
  }

  private boolean fitSparse(int rows) {
    if (stale || sparse == null || sparse.size() >= MAX_ADDRESSES) {
      hopeless =
          sparse != null && sparse.size() >= MAX_ADDRESSES && sparseRows < 3L * sparse.size() / 2;
      sparse = new KeyHashTable(new Vector[] {addresses});
      sparseRows = 0;
      cells = new int[0];
      stale = false;
    }
    sparseRows += rows;
    return !hopeless;
  }

  /** The cell of each row. */
  private int[] locate(int count) {
    addresses.clear();
    addresses.extend(count);
    long[] address = addresses.values();
    Arrays.fill(address, 0, count, 0);
    for (Axis axis : axes) {
      if (axis.codes != null) {
        addCodes(axis.codes.positions(), axis.size, count, address);
      } else if (axis.values != null) {
        addWindow(axis.values, axis.min, axis.size, count, address);
      }
    }
    int[] cellOf = places.ints(count);
    if (sparse == null) {
      narrow(address, count, cellOf);
    } else {
      sparse.add(new Vector[] {addresses}, count, cellOf, scratch);
      if (cells.length < sparse.size()) {
        cells = Arrays.copyOf(cells, 2 * sparse.size());
      }
    }
    return cellOf;
  }

  private static void narrow(long[] address, int count, int[] cellOf) {
    for (int i = 0; i < count; i++) {
      cellOf[i] = (int) address[i];
    }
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
    hopeless =
        min - slack > min
            || max + slack < max
            || span < 0
            || span > (axes.getFirst().isLong ? MAX_CELLS : MAX_WINDOW);
    axis.min = min - slack;
    axis.size = (int) span + 2;
    stale = true;
    return !hopeless;
  }

  private static void addCodes(int[] codes, int size, int count, long[] address) {
    for (int i = 0; i < count; i++) {
      address[i] = address[i] * size + codes[i];
    }
  }

  private static void addWindow(LongVector key, long min, int size, int count, long[] address) {
    long[] values = key.values();
    boolean hasNulls = key.hasNulls();
    for (int i = 0; i < count; i++) {
      int place = hasNulls && key.isNull(i) ? size - 1 : (int) (values[i] - min);
      address[i] = address[i] * size + place;
    }
  }

  /** Gives the rows their numbers, and lists and counts those whose number is not known. */
  private int look(int[] cellOf, int count, int[] numbers, int[] unknown) {
    int signs = 0;
    for (int i = 0; i < count; i++) {
      numbers[i] = cells[cellOf[i]] - OFFSET;
      signs |= numbers[i] + 1;
    }
    int misses = 0;
    for (int i = 0; signs < 0 && i < count; i++) {
      unknown[misses] = i;
      misses += (numbers[i] + 1) >>> 31;
    }
    return misses;
  }
}
