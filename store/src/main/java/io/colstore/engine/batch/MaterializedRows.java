package io.colstore.engine.batch;
import io.colstore.store.data.vector.StructVector;

import static java.util.Objects.requireNonNull;

import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.TypeFormat;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.io.ByteReader;
import io.colstore.store.io.ByteWriter;
import java.util.ArrayList;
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

  /** The rows of the chunks one after the other, followed by a row of NULLs if asked for. */
  public static MaterializedRows concat(
      List<Type> types, List<MaterializedRows> pieces, boolean padded) {
    long total = pieces.stream().mapToLong(MaterializedRows::rows).sum();
    if (total >= Integer.MAX_VALUE / 2) {
      throw OverBudgetException.ofSize(total + " rows");
    }
    List<Vector> columns = new ArrayList<>();
    for (int i = 0; i < types.size(); i++) {
      Vector column =
          pieces.size() == 1 ? pieces.getFirst().columns.get(i) : join(types, pieces, i);
      if (padded) {
        column.appendNull();
      }
      columns.add(column);
    }
    return new MaterializedRows(columns, (int) total);
  }

  /** One column of the chunks, one after the other. */
  public static Vector join(List<Type> types, List<MaterializedRows> pieces, int index) {
    Vector column = Vector.of(types.get(index));
    int rows = pieces.stream().mapToInt(MaterializedRows::rows).sum();
    column.expect(rows + 1);
    if (column instanceof BytesVector strings) {
      long bytes = pieces.stream().mapToLong(piece -> piece.columns.get(index).bytes()).sum();
      checkRoom(strings, bytes - (long) rows * Long.BYTES);
      strings.reserve(bytes - (long) rows * Long.BYTES);
    }
    pieces.forEach(
        piece -> column.append(piece.columns.get(index), RowSelection.range(0, piece.rows)));
    return column;
  }

  public byte[] toBytes() {
    ByteWriter out = new ByteWriter().writeUnsigned(rows);
    for (Vector column : columns) {
      for (int row = 0; row < rows; row++) {
        out.writeBoolean(column.isNull(row));
        if (!column.isNull(row)) {
          write(column, row, out);
        }
      }
    }
    return out.toByteArray();
  }

  private static void write(Vector column, int row, ByteWriter out) {
    if (column instanceof LongVector longs) {
      out.writeLong(longs.getLong(row));
    } else {
      TypeFormat.writeValue(requireNonNull(column.get(row)), out);
    }
  }

  public static MaterializedRows fromBytes(List<Type> types, byte[] bytes) {
    ByteReader in = new ByteReader(bytes, "the rows of a query");
    int rows = (int) in.readUnsigned();
    List<Vector> columns = types.stream().map(Vector::of).toList();
    for (Vector column : columns) {
      column.expect(rows);
      for (int row = 0; row < rows; row++) {
        if (in.readBoolean()) {
          column.appendNull();
        } else if (column instanceof LongVector longs) {
          longs.append(in.readLong());
        } else {
          column.append(TypeFormat.readValue(in));
        }
      }
    }
    return new MaterializedRows(columns, rows);
  }
}
