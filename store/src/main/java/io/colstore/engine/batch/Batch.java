package io.colstore.engine.batch;

import static java.util.Objects.requireNonNull;

import io.colstore.engine.expression.Expression;
import io.colstore.engine.expression.WideDecimals;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.format.encoding.ValueMatcher;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Some rows in flight, for one thread. A batch is a choice of its parent's rows, and may add the
 * columns of a source. It carries positions only: a column is read or computed when it is first
 * asked for, and just for the rows of the batch that asks.
 *
 * <p>Each operator reuses one batch, whose contents are valid until it or a parent is set again.
 */
public final class Batch {
  /** The most rows in a batch. */
  public static final int MAX_ROWS = ValueMatcher.MAX_ROWS;

  /** What this batch keeps for one slot. */
  private static final class Column {
    final VectorBuffer values = new VectorBuffer();
    final VectorBuffer codes = new VectorBuffer();
    final VectorBuffer key = new VectorBuffer();
    final WideDecimals wide = new WideDecimals();
    @Nullable ComputedColumn computation;
    @Nullable Vector vector;
    long generation = -1;
  }

  /** This batch's rows as positions in an ancestor, and in that ancestor's source. */
  private static final class Reach {
    final VectorBuffer ancestorRoom = new VectorBuffer();
    final VectorBuffer originRoom = new VectorBuffer();
    @Nullable RowSelection inAncestor;
    @Nullable RowSelection inOrigin;
  }

  private final List<Expression> slots;
  private final Map<Integer, Column> columns = new HashMap<>();
  private final List<Reach> reaches = new ArrayList<>();
  private long generation;
  private @Nullable Batch parent;
  private RowSelection inParent = RowSelection.range(0, 0);
  private @Nullable ColumnSource source;
  private RowSelection inOrigin = inParent;

  /** A batch of a program with these slots. */
  public Batch(List<Expression> slots) {
    this.slots = slots;
  }

  /** Becomes some rows of a source. */
  public Batch of(ColumnSource source, RowSelection rows) {
    return set(null, RowSelection.range(0, rows.count()), source, rows);
  }

  /** Becomes the rows of another batch at the first {@code count} positions. */
  public Batch select(Batch parent, int[] positions, int count) {
    RowSelection rows = RowSelection.at(positions, count);
    return set(parent, rows, null, rows);
  }

  /** Becomes pairs of rows. A range of the parent's rows must be all of them. */
  public Batch join(
      Batch parent, RowSelection inParent, ColumnSource source, RowSelection inOrigin) {
    return set(parent, inParent, source, inOrigin);
  }

  private Batch set(
      @Nullable Batch parent,
      RowSelection inParent,
      @Nullable ColumnSource source,
      RowSelection inOrigin) {
    this.parent = parent;
    this.inParent = inParent;
    this.source = source;
    this.inOrigin = inOrigin;
    generation++;
    for (Reach reach : reaches) {
      reach.inAncestor = null;
      reach.inOrigin = null;
    }
    return this;
  }

  public int size() {
    return inParent.count();
  }

  /** A slot's values. A wide decimal has either of the forms that {@link Evaluator} knows. */
  public Vector column(int slot) {
    Column column = state(slot);
    Vector vector = column.vector;
    if (vector == null || column.generation != generation) {
      vector = fetch(slot, column);
      column.vector = vector;
      column.generation = generation;
    }
    return vector;
  }

  /** A slot's values in their stored form. */
  public Vector stored(int slot) {
    return state(slot).wide.stored(column(slot), slots.get(slot).type());
  }

  /** A slot's values in a form in which equal ones have equal bits. */
  public Vector key(int slot) {
    return state(slot).key.comparable(stored(slot), slots.get(slot).type());
  }

  /** The {@link #key} of each of some slots. */
  public Vector[] keys(List<Integer> wanted) {
    Vector[] keys = new Vector[wanted.size()];
    Arrays.setAll(keys, i -> key(wanted.get(i)));
    return keys;
  }

  /** A slot's values as codes, or null if it has none. */
  public @Nullable DictionaryCodes codes(int slot) {
    int depth = 0;
    for (Batch owner = this; owner != null; owner = owner.parent, depth++) {
      if (owner.source != null && owner.source.has(slot)) {
        return owner.source.codes(slot, inOrigin(owner, depth), state(slot).codes);
      }
    }
    return computation(slot).codes(this);
  }

  private Vector fetch(int slot, Column column) {
    int depth = 0;
    for (Batch owner = this; owner != null; owner = owner.parent, depth++) {
      Column known = owner.columns.get(slot);
      if (known != null && known.vector != null && known.generation == owner.generation) {
        RowSelection rows = inAncestor(depth);
        return rows.positions() == null ? known.vector : column.values.gather(known.vector, rows);
      }
      if (owner.source != null && owner.source.has(slot)) {
        return owner.source.read(slot, inOrigin(owner, depth), column.values);
      }
    }
    return computation(slot).values(this, column.values);
  }

  private Column state(int slot) {
    return columns.computeIfAbsent(slot, _ -> new Column());
  }

  private ComputedColumn computation(int slot) {
    Column column = state(slot);
    if (column.computation == null) {
      if (slots.get(slot) instanceof Expression.Column own && own.index() == slot) {
        throw new IllegalStateException("No stage provides slot " + slot + ".");
      }
      column.computation = new ComputedColumn(slots.get(slot));
    }
    return column.computation;
  }

  private Reach reach(int depth) {
    while (reaches.size() <= depth) {
      reaches.add(new Reach());
    }
    return reaches.get(depth);
  }

  private RowSelection inAncestor(int depth) {
    RowSelection rows = RowSelection.range(0, size());
    Batch child = this;
    for (int level = 1; level <= depth; level++, child = requireNonNull(child.parent)) {
      Reach reach = reach(level);
      if (reach.inAncestor == null) {
        reach.inAncestor =
            child.inParent.positions() == null
                ? rows
                : reach.ancestorRoom.compose(child.inParent, rows);
      }
      rows = reach.inAncestor;
    }
    return rows;
  }

  private RowSelection inOrigin(Batch owner, int depth) {
    Reach reach = reach(depth);
    if (reach.inOrigin == null) {
      reach.inOrigin = reach.originRoom.compose(owner.inOrigin, inAncestor(depth));
    }
    return reach.inOrigin;
  }
}
