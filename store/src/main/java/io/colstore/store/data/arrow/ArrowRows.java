package io.colstore.store.data.arrow;

import io.colstore.store.data.type.Field;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.io.ByteWriter;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import org.apache.arrow.flatbuf.Message;
import org.apache.arrow.flatbuf.RecordBatch;
import org.apache.arrow.vector.ipc.message.MessageSerializer;

/**
 * Rows as an Arrow IPC stream of one record batch, with each field's id in its metadata. Arrow
 * writes and parses the messages, while the buffers go straight between the stream and the store's
 * vectors. So no Arrow allocator is involved, and no off-heap memory.
 */
public final class ArrowRows {
  /** Rows on the heap, with the fields that they were written with: ids, names and types. */
  public record Batch(List<Field> columns, StructVector rows) {}

  private ArrowRows() {}

  /** Encodes the first children of {@code rows}, which hold the given columns. */
  public static byte[] encode(List<Field> columns, StructVector rows) {
    RecordBatchWriter batch = new RecordBatchWriter(columns, rows);
    ByteWriter out = new ByteWriter();
    writeMessage(SchemaMessage.write(columns), out);
    writeMessage(batch.message(), out);
    out.writeRaw(batch.body().array(), 0, batch.body().size());
    writeMessage(ByteBuffer.allocate(0), out);
    return out.toByteArray();
  }

  private static void writeMessage(ByteBuffer message, ByteWriter out) {
    out.writeInt(MessageSerializer.IPC_CONTINUATION_TOKEN)
        .writeInt((message.remaining() + Long.BYTES - 1) & -Long.BYTES);
    out.writeRaw(message.array(), message.arrayOffset() + message.position(), message.remaining())
        .align(Long.BYTES);
  }

  /**
   * The rows of a stream, under the fields they were written with. The result shares the array,
   * which must never change.
   */
  public static Batch read(byte[] arrow) {
    try {
      ByteBuffer in = ByteBuffer.wrap(arrow).order(ByteOrder.LITTLE_ENDIAN);
      List<Field> columns = SchemaMessage.read(readMessage(in));
      RecordBatch batch = new RecordBatch();
      Message.getRootAsMessage(readMessage(in)).header(batch);
      return new Batch(columns, new RecordBatchReader(batch, in.slice()).read(columns));
    } catch (RuntimeException e) {
      throw new ColstoreException(
          "Stored rows are not an Arrow stream that colstore wrote: " + e, e);
    }
  }

  private static ByteBuffer readMessage(ByteBuffer in) {
    if (in.getInt() != MessageSerializer.IPC_CONTINUATION_TOKEN) {
      throw new IllegalArgumentException("No message starts at " + (in.position() - Integer.BYTES));
    }
    int length = in.getInt();
    ByteBuffer message = in.slice(in.position(), length);
    in.position(in.position() + length);
    return message;
  }
}
