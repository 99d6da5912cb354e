package io.colstore.store.data.vector;

import io.colstore.store.data.type.Value;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * Values of the bytes layout: each row is a start and a length in one array. Rows may overlap, so
 * the array can be a dictionary's, {@linkplain #share shared} rather than copied row by row.
 */
public final class BytesVector extends Vector {
  private static final VarHandle WORD =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.nativeOrder());

  private byte[] own = {};
  private byte[] data = own;
  private int used;
  private int[] starts = {};
  private int[] lengths = {};

  public byte[] data() {
    return data;
  }

  public int[] starts() {
    return starts;
  }

  public int[] lengths() {
    return lengths;
  }

  public int start(int row) {
    return starts[row];
  }

  public int length(int row) {
    return lengths[row];
  }

  public byte[] getBytes(int row) {
    return Arrays.copyOfRange(data, starts[row], starts[row] + lengths[row]);
  }

  public void append(byte[] bytes, int from, int length) {
    int start = reserve(length);
    System.arraycopy(bytes, from, data, start, length);
    used += length;
    int row = extend(1);
    starts[row] = start;
    lengths[row] = length;
  }

  /**
   * Adds rows whose {@link #starts} and {@link #lengths} the caller fills, and returns the first.
   */
  public int extend(int count) {
    if (count > starts.length - size) {
      int capacity = grown(starts.length, (long) size + count);
      starts = Arrays.copyOf(starts, capacity);
      lengths = Arrays.copyOf(lengths, capacity);
    }
    size += count;
    return size - count;
  }

  /**
   * Makes room in {@link #data} and returns where it starts. The caller writes there and then says
   * with {@link #use} how much of it counts.
   */
  @SuppressWarnings("ReferenceEquality") // It is about which array, not what is in it.
  public int reserve(long bytes) {
    boolean shared = data != own;
    if (bytes > own.length - (long) used) {
      own = Arrays.copyOf(own, grown(own.length, used + bytes));
    }
    if (shared) {
      System.arraycopy(data, 0, own, 0, used);
    }
    data = own;
    return used;
  }

  public void use(int bytes) {
    used += bytes;
  }

  /**
   * Makes {@link #data} the given array, which must never change afterwards.
   *
   * @return false, with nothing done, if the rows so far lie in another array
   */
  @SuppressWarnings("ReferenceEquality") // It is about which array, not what is in it.
  public boolean share(byte[] bytes) {
    if (size == 0) {
      data = bytes;
      used = bytes.length;
    }
    return data == bytes;
  }

  /**
   * Fills this empty vector with rows of another, whose bytes it shares and which must not change.
   */
  public void view(BytesVector source, RowSelection rows) {
    share(source.data);
    extend(rows.count());
    for (int i = 0; i < rows.count(); i++) {
      starts[i] = source.starts[rows.get(i)];
      lengths[i] = source.lengths[rows.get(i)];
    }
    appendNulls(0, source, rows);
  }

  @Override
  public void expect(int rows) {
    extend(rows);
    size -= rows;
  }

  /** Compares two rows that are not NULL, as unsigned bytes. */
  public int compare(int row, BytesVector other, int otherRow) {
    int start = starts[row];
    int otherStart = other.starts[otherRow];
    return Arrays.compareUnsigned(
        data,
        start,
        start + lengths[row],
        other.data,
        otherStart,
        otherStart + other.lengths[otherRow]);
  }

  @Override
  public void clear() {
    super.clear();
    data = own;
    used = 0;
  }

  @Override
  public Vector emptyLike() {
    return new BytesVector();
  }

  @Override
  public long bytes() {
    return bytes(0, size);
  }

  @Override
  public long bytes(int from, int to) {
    long bytes = (long) (to - from) * Long.BYTES;
    for (int row = from; row < to; row++) {
      bytes += lengths[row];
    }
    return bytes;
  }

  @Override
  Value value(int row) {
    return new Value.OfBytes(getBytes(row));
  }

  @Override
  void appendFiller() {
    int row = extend(1);
    starts[row] = 0;
    lengths[row] = 0;
  }

  @Override
  void appendValue(Value value) {
    byte[] bytes = ((Value.OfBytes) value).bytes();
    append(bytes, 0, bytes.length);
  }

  @Override
  void appendRows(Vector source, RowSelection rows) {
    BytesVector from = (BytesVector) source;
    int at = extend(rows.count());
    long total = 0;
    for (int i = 0; i < rows.count(); i++) {
      int length = from.lengths[rows.get(i)];
      starts[at + i] = used + (int) total;
      lengths[at + i] = length;
      total += length;
    }
    reserve(total);
    from.copyTo(rows, data, used);
    used += (int) total;
  }

  /**
   * Copies the bytes of some rows into an array, one after the other. What follows them there may
   * be overwritten.
   */
  public void copyTo(RowSelection rows, byte[] to, int at) {
    // Rows that are neighbors in the array are copied together.
    int next = at;
    int start = 0;
    int end = 0;
    for (int i = 0; i < rows.count(); i++) {
      int row = rows.get(i);
      if (starts[row] != end) {
        copy(data, start, to, next, end - start);
        next += end - start;
        start = starts[row];
      }
      end = starts[row] + lengths[row];
    }
    System.arraycopy(data, start, to, next, end - start);
  }

  /** A short stretch is moved as two words, which spares a call and a branch on its length. */
  private static void copy(byte[] data, int from, byte[] to, int at, int length) {
    int words = 2 * Long.BYTES;
    if (length <= words && from <= data.length - words && at <= to.length - words) {
      WORD.set(to, at, (long) WORD.get(data, from));
      WORD.set(to, at + Long.BYTES, (long) WORD.get(data, from + Long.BYTES));
    } else {
      System.arraycopy(data, from, to, at, length);
    }
  }
}
