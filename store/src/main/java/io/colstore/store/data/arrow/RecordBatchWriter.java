package io.colstore.store.data.arrow;

import com.google.flatbuffers.FlatBufferBuilder;
import io.colstore.memory.Bitmaps;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.vector.ArrayVector;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.io.ByteWriter;
import java.nio.ByteBuffer;
import java.util.List;
import org.apache.arrow.flatbuf.Buffer;
import org.apache.arrow.flatbuf.FieldNode;
import org.apache.arrow.flatbuf.MessageHeader;
import org.apache.arrow.flatbuf.RecordBatch;
import org.apache.arrow.vector.ipc.message.IpcOption;
import org.apache.arrow.vector.ipc.message.MessageSerializer;

/** Lays vectors out as the body of an Arrow record batch, on the heap. */
final class RecordBatchWriter {
  private static final int ALIGNMENT = 8;

  private final ByteWriter body = new ByteWriter();

  /** Pairs of a length and a null count, one for each field. */
  private final LongVector nodes = new LongVector();

  /** Pairs of an offset in the body and a length. */
  private final LongVector buffers = new LongVector();

  private final int rows;
  private int bufferStart;

  RecordBatchWriter(List<Field> columns, StructVector batch) {
    rows = batch.size();
    writeChildren(columns, batch);
  }

  ByteWriter body() {
    return body;
  }

  /** The message that describes the body. */
  ByteBuffer message() {
    FlatBufferBuilder out =
        new FlatBufferBuilder(128 + Long.BYTES * (nodes.size() + buffers.size()));
    RecordBatch.startNodesVector(out, nodes.size() / 2);
    for (int i = nodes.size() - 2; i >= 0; i -= 2) {
      FieldNode.createFieldNode(out, nodes.getLong(i), nodes.getLong(i + 1));
    }
    int nodesAt = out.endVector();
    RecordBatch.startBuffersVector(out, buffers.size() / 2);
    for (int i = buffers.size() - 2; i >= 0; i -= 2) {
      Buffer.createBuffer(out, buffers.getLong(i), buffers.getLong(i + 1));
    }
    int buffersAt = out.endVector();
    RecordBatch.startRecordBatch(out);
    RecordBatch.addLength(out, rows);
    RecordBatch.addNodes(out, nodesAt);
    RecordBatch.addBuffers(out, buffersAt);
    return MessageSerializer.serializeMessage(
        out,
        MessageHeader.RecordBatch,
        RecordBatch.endRecordBatch(out),
        body.size(),
        IpcOption.DEFAULT);
  }

  private void writeChildren(List<Field> fields, StructVector struct) {
    for (int i = 0; i < fields.size(); i++) {
      write(fields.get(i).type(), struct.child(i));
    }
  }

  private void write(Type type, Vector vector) {
    nodes.append(vector.size());
    if (type == Type.Primitive.VOID) {
      nodes.append(vector.size());
      return;
    }
    nodes.append(vector.nullCount());
    if (vector.hasNulls()) {
      writeBits(vector.nullFlags(), 0);
    }
    endBuffer();
    switch (type) {
      case Type.Struct struct -> writeChildren(struct.children(), (StructVector) vector);
      case Type.Repeated repeated -> writeArrays(repeated, (ArrayVector) vector);
      case Type.Decimal _ -> writeDecimals(vector);
      case Type.Primitive.STRING, Type.Primitive.BINARY -> writeStrings((BytesVector) vector);
      case Type.Primitive.BOOLEAN -> {
        writeBits((LongVector) vector, 1);
        endBuffer();
      }
      case Type.Primitive primitive -> writeNumbers(primitive, (LongVector) vector);
    }
  }

  /** A bit for each row: whether it holds the given value. */
  private void writeBits(LongVector flags, long set) {
    long[] bits = new long[Bitmaps.words(flags.size())];
    for (int row = 0; row < flags.size(); row++) {
      bits[row >>> 6] |= (flags.getLong(row) == set ? 1L : 0L) << row;
    }
    body.writeRaw(bits, bits.length);
  }

  private void writeArrays(Type.Repeated type, ArrayVector arrays) {
    for (int row = 0; row <= arrays.size(); row++) {
      body.writeInt(arrays.start(row));
    }
    endBuffer();
    write(type.element().type(), arrays.elements());
  }

  private void writeStrings(BytesVector strings) {
    int end = 0;
    body.writeInt(end);
    for (int row = 0; row < strings.size(); row++) {
      end = Math.addExact(end, strings.isNull(row) ? 0 : strings.length(row));
      body.writeInt(end);
    }
    endBuffer();
    for (int row = 0; row < strings.size(); row++) {
      if (!strings.isNull(row)) {
        body.writeRaw(strings.data(), strings.start(row), strings.length(row));
      }
    }
    endBuffer();
  }

  private void writeDecimals(Vector decimals) {
    for (int row = 0; row < decimals.size(); row++) {
      if (decimals.isNull(row)) {
        body.writeLong(0).writeLong(0);
      } else if (decimals instanceof BytesVector wide) {
        ByteBuffer stored = ByteBuffer.wrap(wide.data());
        body.writeLong(stored.getLong(wide.start(row) + Long.BYTES));
        body.writeLong(stored.getLong(wide.start(row)) ^ Long.MIN_VALUE);
      } else {
        long unscaled = ((LongVector) decimals).getLong(row);
        body.writeLong(unscaled).writeLong(unscaled >> 63);
      }
    }
    endBuffer();
  }

  private void writeNumbers(Type.Primitive type, LongVector numbers) {
    int width = ArrowTypes.width(type);
    for (int row = 0; row < numbers.size(); row++) {
      long bits = numbers.isNull(row) ? 0 : toBits(type, numbers.getLong(row));
      switch (width) {
        case Byte.BYTES -> body.writeByte((int) bits);
        case Short.BYTES -> body.writeByte((int) bits).writeByte((int) bits >> Byte.SIZE);
        case Integer.BYTES -> body.writeInt((int) bits);
        default -> body.writeLong(bits);
      }
    }
    endBuffer();
  }

  private static long toBits(Type.Primitive type, long stored) {
    if (type == Type.Primitive.FLOAT) {
      return Float.floatToRawIntBits(Scalars.toFloat(stored));
    }
    return type == Type.Primitive.DOUBLE
        ? Double.doubleToRawLongBits(Scalars.toDouble(stored))
        : stored;
  }

  private void endBuffer() {
    buffers.append(bufferStart);
    buffers.append((long) body.size() - bufferStart);
    bufferStart = body.align(ALIGNMENT).size();
  }
}
