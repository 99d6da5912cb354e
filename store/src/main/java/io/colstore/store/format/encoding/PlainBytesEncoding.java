package io.colstore.store.format.encoding;

import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.error.DamagedFileException;
import io.colstore.store.io.ByteReader;
import io.colstore.store.io.ByteWriter;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import org.jspecify.annotations.Nullable;

/**
 * Byte strings as they are, one after the other. Row i lies from offset i up to offset i + 1.
 *
 * <pre>
 * | offsets: rows + 1 nested integers | length: unsigned | bytes |
 * </pre>
 *
 * <p>The rows that one read appends lie in the vector's array in order and without gaps.
 */
final class PlainBytesEncoding implements BytesValues {
  /** About what an offset takes, once encoded. */
  static final double OFFSET_BYTES = 1;

  private final ByteReader in;
  private final LongValues offsets;
  private final MemorySegment bytes;
  private long[] edges = {};
  private int[] edgeRows = {};

  PlainBytesEncoding(EncodedSource source) {
    source.requireSuited(!source.holdsLongs());
    in = source.in();
    offsets = source.integers(source.rows() + 1);
    bytes = in.readRaw(in.readUnsigned());
  }

  static @Nullable EncodingPlan analyze(ColumnProfile column, double limitBytes) {
    return column.vector() instanceof BytesVector strings
        ? new EncodingPlan(
            column.totalLength() + OFFSET_BYTES * column.rows() + 8, out -> write(strings, out))
        : null;
  }

  private static void write(BytesVector strings, ByteWriter out) {
    int rows = strings.size();
    long[] offsets = new long[rows + 1];
    for (int row = 0; row < rows; row++) {
      offsets[row + 1] = offsets[row] + (strings.isNull(row) ? 0 : strings.length(row));
    }
    writeHead(offsets, out);
    // Rows that are neighbors in the array are copied together.
    int start = 0;
    int end = 0;
    for (int row = 0; row < rows; row++) {
      if (!strings.isNull(row)) {
        if (strings.start(row) != end) {
          out.writeRaw(strings.data(), start, end - start);
          start = strings.start(row);
        }
        end = strings.start(row) + strings.length(row);
      }
    }
    out.writeRaw(strings.data(), start, end - start);
  }

  /** Writes all that comes before the bytes. */
  static void writeHead(long[] offsets, ByteWriter out) {
    Encoding.choose(ColumnProfile.direct(offsets, offsets.length)).write(out);
    out.writeUnsigned(offsets[offsets.length - 1]);
  }

  static StoredValues open(EncodedSource source) {
    return new PlainBytesEncoding(source);
  }

  @Override
  public String encoding() {
    return "plain";
  }

  @Override
  public void read(RowSelection rows, Vector out) {
    int[] positions = rows.positions();
    for (int done = 0, step; done < rows.count(); done += step) {
      step = Math.min(ValueMatcher.MAX_ROWS, rows.count() - done);
      if (edges.length < 2 * step) {
        edges = new long[2 * step];
      }
      if (positions == null) {
        readRange(rows.from() + done, step, (BytesVector) out);
      } else {
        gather(positions, done, step, (BytesVector) out);
      }
    }
  }

  private void readRange(int from, int count, BytesVector out) {
    offsets.read(from, count + 1, edges, 0);
    int total = length(edges[0], edges[count]);
    int start = out.reserve(total);
    MemorySegment.copy(bytes, ValueLayout.JAVA_BYTE, edges[0], out.data(), start, total);
    out.use(total);
    int at = out.extend(count);
    if (!place(edges, count, start, out.starts(), out.lengths(), at)) {
      throw misplaced();
    }
  }

  /** Returns whether the edges ascend. */
  private static boolean place(
      long[] edges, int count, int start, int[] starts, int[] lengths, int at) {
    long shift = start - edges[0];
    long signs = 0;
    for (int i = 0; i < count; i++) {
      long length = edges[i + 1] - edges[i];
      signs |= length | edges[i];
      starts[at + i] = (int) (edges[i] + shift);
      lengths[at + i] = (int) length;
    }
    return signs >= 0;
  }

  private void gather(int[] positions, int first, int count, BytesVector out) {
    if (edgeRows.length < 2 * count) {
      edgeRows = new int[2 * count];
    }
    for (int i = 0; i < count; i++) {
      edgeRows[2 * i] = positions[first + i];
      edgeRows[2 * i + 1] = positions[first + i] + 1;
    }
    offsets.gather(edgeRows, 2 * count, edges, 0);
    long total = 0;
    for (int i = 0; i < count; i++) {
      total += length(edges[2 * i], edges[2 * i + 1]);
    }
    int start = out.reserve(total);
    out.use((int) total);
    int at = out.extend(count);
    for (int i = 0; i < count; i++) {
      int length = (int) (edges[2 * i + 1] - edges[2 * i]);
      MemorySegment.copy(bytes, ValueLayout.JAVA_BYTE, edges[2 * i], out.data(), start, length);
      out.starts()[at + i] = start;
      out.lengths()[at + i] = length;
      start += length;
    }
  }

  private int length(long start, long end) {
    if (start < 0 || end < start || end > Math.min(bytes.byteSize(), Integer.MAX_VALUE)) {
      throw misplaced();
    }
    return (int) (end - start);
  }

  private DamagedFileException misplaced() {
    return in.damaged("the offsets of strings are out of order");
  }
}
