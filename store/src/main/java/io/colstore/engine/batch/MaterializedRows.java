package io.colstore.engine.batch;

import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.data.vector.Vector;
import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Decoded rows that no longer change, so threads share them.
 *
 * @param columns each may have one more row, a NULL, which is what an outer join pads with
 */
public record MaterializedRows(List<Vector> columns, int rows) {
  /** The strings of a column lie in one array. */
  public static final long MAX_COLUMN_BYTES = Integer.MAX_VALUE - (1 << 20);

  /** Throws an {@link OverBudgetException} unless a column can grow by so many bytes. */
  public static void checkRoom(Vector column, long bytes) {
    if (column instanceof BytesVector strings && strings.reserve(0) + bytes > MAX_COLUMN_BYTES) {
      throw OverBudgetException.ofSize("over 2 GB of one column");
    }
  }

  public static MaterializedRows of(StructVector rows) {
    return new MaterializedRows(rows.children(), rows.size());
  }

  public StructVector struct() {
    return StructVector.over(columns, rows);
  }

  /** These columns under some slots, in order. */
  public ColumnSource as(List<Integer> slots) {
    return new ColumnSource() {
      @Override
      public boolean has(int slot) {
        return slots.contains(slot);
      }

      @Override
      public Vector read(int slot, RowSelection chosen, VectorBuffer buffer) {
        return buffer.gather(columns.get(slots.indexOf(slot)), chosen);
      }

      @Override
      public @Nullable DictionaryCodes codes(int slot, RowSelection chosen, VectorBuffer buffer) {
        return chosen.positions() == null
            ? null
            : new DictionaryCodes(this, columns.get(slots.indexOf(slot)), chosen);
      }
    };
  }

  /** The rows of some pages one after the other, with room for one more. */
  public static MaterializedRows concat(List<Type> types, List<Page> pages) {
    long total = pages.stream().mapToLong(Page::rows).sum();
    if (total >= Integer.MAX_VALUE / 2) {
      throw OverBudgetException.ofSize(total + " rows");
    }
    GrowingRows all = new GrowingRows(types);
    all.expect((int) total + 1);
    for (Page page : pages) {
      all.add(page);
      if (all.rows() == page.rows()) {
        all.view().expectStrings((double) total / page.rows());
      }
    }
    return all.view();
  }

  /** Makes room for the strings of so many times these rows. */
  private void expectStrings(double factor) {
    for (Vector column : columns) {
      if (column instanceof BytesVector strings) {
        strings.reserve((long) Math.min(strings.reserve(0) * (1.05 * factor - 1), 1 << 28));
      }
    }
  }

  public byte[] toBytes() {
    ByteBuffer packed = new PageCodec(false).pack(this);
    return ByteBuffer.allocate(Integer.BYTES + packed.remaining()).putInt(rows).put(packed).array();
  }

  public static MaterializedRows fromBytes(List<Type> types, byte[] bytes) {
    var read =
        new MaterializedRows(
            types.stream().map(Vector::of).toList(), ByteBuffer.wrap(bytes).getInt());
    PageCodec.unpack(ByteBuffer.wrap(bytes).position(Integer.BYTES), read.rows, read.columns);
    return read;
  }
}
