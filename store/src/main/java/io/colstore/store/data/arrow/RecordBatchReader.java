package io.colstore.store.data.arrow;

import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.ArrayVector;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.data.vector.Vector;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.arrow.flatbuf.Buffer;
import org.apache.arrow.flatbuf.FieldNode;
import org.apache.arrow.flatbuf.RecordBatch;

/** Reads the body of a record batch that {@link RecordBatchWriter} laid out. */
final class RecordBatchReader {
  private final RecordBatch batch;
  private final ByteBuffer body;
  private int nextNode;
  private int nextBuffer;

  /** The vectors share the body's array, so it must never change. */
  RecordBatchReader(RecordBatch batch, ByteBuffer body) {
    this.batch = batch;
    this.body = body;
  }

  StructVector read(List<Field> columns) {
    StructVector rows = new StructVector(columns);
    readChildren(columns, Math.toIntExact(batch.length()), rows);
    return rows;
  }

  private void readChildren(List<Field> fields, int rows, StructVector out) {
    for (int i = 0; i < fields.size(); i++) {
      read(fields.get(i).type(), rows, out.child(i));
    }
    out.extend(rows);
  }

  private void read(Type type, int rows, Vector out) {
    FieldNode node = batch.nodes(nextNode++);
    if (node.length() != rows || rows < 0) {
      throw new IllegalArgumentException("A field has " + node.length() + " rows, not " + rows);
    }
    // Any other value takes at least a bit, so no more is allocated than the stream can fill.
    if (type != Type.Primitive.VOID && !(type instanceof Type.Struct) && rows > 8L * body.limit()) {
      throw new IllegalArgumentException("The stream is too short for " + rows + " rows");
    }
    if (type == Type.Primitive.VOID) {
      IntStream.range(0, rows).forEach(_ -> out.appendNull());
      return;
    }
    ByteBuffer validity = buffer();
    switch (type) {
      case Type.Struct struct -> readChildren(struct.children(), rows, (StructVector) out);
      case Type.Repeated repeated -> readArrays(repeated, rows, (ArrayVector) out);
      case Type.Decimal _ -> readDecimals(rows, out);
      case Type.Primitive.STRING, Type.Primitive.BINARY -> readStrings(rows, (BytesVector) out);
      case Type.Primitive primitive -> readNumbers(primitive, rows, (LongVector) out);
    }
    if (node.nullCount() > 0) {
      for (int row = 0; row < rows; row++) {
        if (bit(validity, row) == 0) {
          out.setNull(row);
        }
      }
    }
  }

  private void readArrays(Type.Repeated type, int rows, ArrayVector out) {
    ByteBuffer offsets = buffer();
    for (int row = 0; row < rows; row++) {
      out.appendRow(length(offsets, row));
    }
    read(type.element().type(), out.start(rows), out.elements());
  }

  private void readStrings(int rows, BytesVector out) {
    ByteBuffer offsets = buffer();
    ByteBuffer data = buffer();
    out.share(data.array());
    out.extend(rows);
    for (int row = 0; row < rows; row++) {
      out.starts()[row] = data.arrayOffset() + offsets.getInt(row * Integer.BYTES);
      out.lengths()[row] = length(offsets, row);
    }
    if (rows > 0 && offsets.getInt(rows * Integer.BYTES) > data.limit()) {
      throw new IllegalArgumentException("A string ends past its buffer");
    }
  }

  private void readDecimals(int rows, Vector out) {
    ByteBuffer data = buffer();
    ByteBuffer stored = ByteBuffer.allocate(Scalars.WIDE_DECIMAL_BYTES);
    for (int row = 0; row < rows; row++) {
      long low = data.getLong();
      long high = data.getLong();
      if (out instanceof BytesVector wide) {
        stored.putLong(0, high ^ Long.MIN_VALUE).putLong(Long.BYTES, low);
        wide.append(stored.array(), 0, stored.capacity());
      } else {
        ((LongVector) out).append(low);
      }
    }
  }

  private void readNumbers(Type.Primitive type, int rows, LongVector out) {
    ByteBuffer data = buffer();
    out.extend(rows);
    long[] values = out.values();
    for (int row = 0; row < rows; row++) {
      values[row] =
          switch (type) {
            case BOOLEAN -> bit(data, row);
            case TINYINT -> data.get();
            case SMALLINT -> data.getShort();
            case INT, DATE, YEAR_MONTH_INTERVAL -> data.getInt();
            case FLOAT -> Scalars.fromFloat(data.getFloat());
            case DOUBLE -> Scalars.fromDouble(data.getDouble());
            default -> data.getLong();
          };
    }
  }

  private static int length(ByteBuffer offsets, int row) {
    int start = offsets.getInt(row * Integer.BYTES);
    int end = offsets.getInt((row + 1) * Integer.BYTES);
    if (start < 0 || end < start) {
      throw new IllegalArgumentException("Offsets are out of order");
    }
    return end - start;
  }

  private static int bit(ByteBuffer bits, int row) {
    return (bits.get(row >>> 3) >> (row & 7)) & 1;
  }

  private ByteBuffer buffer() {
    Buffer buffer = batch.buffers(nextBuffer++);
    return body.slice(Math.toIntExact(buffer.offset()), Math.toIntExact(buffer.length()))
        .order(ByteOrder.LITTLE_ENDIAN);
  }
}
