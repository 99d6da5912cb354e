package io.colstore.engine.batch;

import static java.util.Objects.requireNonNull;

import io.colstore.store.data.vector.ArrayVector;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.data.vector.Vector;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Packs columns into bytes and back, at nearly the speed of a copy. For one thread.
 *
 * <pre>
 * column  = byte whether it has NULLs, if so a byte for each row, values
 * longs   = long least, byte width, for each row its distance from the least in so many bytes
 * strings = int entries of a dictionary or 0, ints of their or the rows' lengths, the bytes,
 *           with a dictionary a byte for each row
 * arrays  = ints of the lengths, the column of the elements
 * structs = a column for each field
 * </pre>
 */
public final class PageCodec {
  private static final VarHandle INT =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);

  private ByteBuffer out = ByteBuffer.allocate(0);
  private final VectorBuffer buffer = new VectorBuffer();
  private final @Nullable PageDictionary dictionary;

  /** With {@code dictionaries}, it takes the time to look for strings that are repeated. */
  public PageCodec(boolean dictionaries) {
    dictionary = dictionaries ? new PageDictionary() : null;
  }

  /** Some columns of so many rows. The bytes are valid until the next call. */
  public ByteBuffer pack(MaterializedRows rows) {
    out.clear();
    rows.columns().forEach(column -> write(column, rows.rows()));
    return out.flip();
  }

  private ByteBuffer room(long bytes) {
    if (bytes > out.remaining()) {
      long needed = out.position() + bytes;
      if (needed > MaterializedRows.MAX_COLUMN_BYTES) {
        throw OverBudgetException.ofSize("over 2 GB in a few rows");
      }
      int capacity = (int) Math.min(MaterializedRows.MAX_COLUMN_BYTES, needed + needed / 2);
      out = ByteBuffer.allocate(capacity).order(ByteOrder.LITTLE_ENDIAN).put(out.flip());
    }
    return out;
  }

  private void write(Vector column, int rows) {
    room(1L + rows).put((byte) (column.hasNulls() ? 1 : 0));
    if (column.hasNulls()) {
      column.copyNulls(out.array(), skip(out, rows), rows);
    }
    switch (column) {
      case LongVector longs -> writeLongs(longs.values(), rows);
      case BytesVector strings -> writeStrings(strings, rows);
      case ArrayVector arrays -> {
        int[] lengths = buffer.ints(rows);
        for (int row = 0; row < rows; row++) {
          lengths[row] = arrays.length(row);
        }
        writeInts(lengths, rows);
        write(arrays.elements(), arrays.start(rows));
      }
      case StructVector struct -> struct.children().forEach(child -> write(child, rows));
    }
  }

  private void writeStrings(BytesVector strings, int rows) {
    RowSelection entries = dictionary == null ? null : dictionary.entries(strings, rows);
    int count = entries == null ? rows : entries.count();
    room(Integer.BYTES).putInt(entries == null ? 0 : count);
    BytesVector written = entries == null ? strings : (BytesVector) buffer.gather(strings, entries);
    writeInts(written.lengths(), count);
    int total = (int) (written.bytes(0, count) - (long) count * Long.BYTES);
    written.copyTo(RowSelection.range(0, count), room(total).array(), skip(out, total));
    if (entries != null) {
      room(rows).put(requireNonNull(dictionary).codes(), 0, rows);
    }
  }

  private void writeLongs(long[] values, int rows) {
    long least = rows == 0 ? 0 : values[0];
    long greatest = least;
    for (int row = 0; row < rows; row++) {
      least = Math.min(least, values[row]);
      greatest = Math.max(greatest, values[row]);
    }
    long span = greatest - least;
    int width =
        span >>> Byte.SIZE == 0 ? 1 : span >>> Integer.SIZE == 0 ? Integer.BYTES : Long.BYTES;
    room(Long.BYTES + 1L + (long) rows * width).putLong(least).put((byte) width);
    if (width == 1) {
      narrow(values, rows, least, out.array(), skip(out, rows));
    } else if (width == Integer.BYTES) {
      int[] distances = buffer.ints(rows);
      narrow(values, rows, least, distances);
      writeInts(distances, rows);
    } else {
      out.asLongBuffer().put(values, 0, rows);
      skip(out, rows * Long.BYTES);
    }
  }

  private static void narrow(long[] values, int rows, long least, byte[] to, int at) {
    for (int row = 0; row < rows; row++) {
      to[at + row] = (byte) (values[row] - least);
    }
  }

  private static void narrow(long[] values, int rows, long least, int[] to) {
    for (int row = 0; row < rows; row++) {
      to[row] = (int) (values[row] - least);
    }
  }

  private void writeInts(int[] values, int count) {
    room((long) count * Integer.BYTES).asIntBuffer().put(values, 0, count);
    skip(out, count * Integer.BYTES);
  }

  /** Moves past so many bytes, and returns where they start. */
  private static int skip(ByteBuffer buffer, int bytes) {
    int start = buffer.position();
    buffer.position(start + bytes);
    return start;
  }

  /** Appends so many packed rows, and moves past them. */
  public static void unpack(ByteBuffer in, int rows, List<Vector> columns) {
    in.order(ByteOrder.LITTLE_ENDIAN);
    columns.forEach(column -> read(in, rows, column));
  }

  private static void read(ByteBuffer in, int rows, Vector column) {
    int nulls = in.get() == 0 ? -1 : skip(in, rows);
    int first = column.size();
    switch (column) {
      case LongVector longs -> readLongs(in, rows, longs);
      case BytesVector strings -> readStrings(in, rows, strings);
      case ArrayVector arrays -> {
        for (int row = 0; row < rows; row++) {
          arrays.appendRow(in.getInt());
        }
        read(in, arrays.start(first + rows) - arrays.start(first), arrays.elements());
      }
      case StructVector struct -> {
        struct.children().forEach(child -> read(in, rows, child));
        struct.extend(rows);
      }
    }
    if (nulls >= 0) {
      column.setNulls(first, in.array(), in.arrayOffset() + nulls, rows);
    }
  }

  private static void readLongs(ByteBuffer in, int rows, LongVector column) {
    long least = in.getLong();
    int width = in.get();
    int first = column.extend(rows);
    if (width == 1) {
      widen(in.array(), in.arrayOffset() + in.position(), rows, least, column.values(), first);
    } else if (width == Integer.BYTES) {
      widenInts(in.array(), in.arrayOffset() + in.position(), rows, least, column.values(), first);
    } else {
      in.asLongBuffer().get(column.values(), first, rows);
    }
    skip(in, rows * width);
  }

  private static void widen(byte[] distances, int from, int rows, long least, long[] to, int at) {
    for (int row = 0; row < rows; row++) {
      to[at + row] = least + (distances[from + row] & 0xFF);
    }
  }

  private static void widenInts(
      byte[] distances, int from, int rows, long least, long[] to, int at) {
    for (int row = 0; row < rows; row++) {
      to[at + row] = least + ((int) INT.get(distances, from + row * Integer.BYTES) & 0xFFFFFFFFL);
    }
  }

  private static void readStrings(ByteBuffer in, int rows, BytesVector column) {
    int entries = in.getInt();
    int count = entries == 0 ? rows : entries;
    int first = column.extend(rows);
    int[] starts = column.starts();
    int[] lengths = column.lengths();
    in.asIntBuffer().get(lengths, first, count);
    skip(in, count * Integer.BYTES);
    int start = column.reserve(0);
    int total = 0;
    for (int row = first; row < first + count; row++) {
      starts[row] = start + total;
      total += lengths[row];
    }
    MaterializedRows.checkRoom(column, total);
    column.reserve(total);
    in.get(column.data(), start, total);
    column.use(total);
    if (entries > 0) {
      // No row has a code greater than its position, so going backwards overwrites no entry in use.
      int codes = skip(in, rows);
      for (int row = rows - 1; row >= 0; row--) {
        int entry = first + (in.get(codes + row) & 0xFF);
        starts[first + row] = starts[entry];
        lengths[first + row] = lengths[entry];
      }
    }
  }
}
