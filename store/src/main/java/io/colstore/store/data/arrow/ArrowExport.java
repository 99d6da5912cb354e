package io.colstore.store.data.arrow;

import io.colstore.store.data.type.Field;
import io.colstore.store.data.vector.StructVector;
import java.io.IOException;
import java.util.List;
import org.apache.arrow.flatbuf.Message;
import org.apache.arrow.memory.ArrowBuf;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.vector.ipc.message.ArrowRecordBatch;
import org.apache.arrow.vector.ipc.message.MessageSerializer;

/** Copies the store's rows into a user's Arrow memory. */
public final class ArrowExport {
  private ArrowExport() {}

  /** A batch of {@link ArrowFields#schema} of the columns, which the caller closes. */
  public static ArrowRecordBatch batch(
      List<Field> columns, StructVector rows, BufferAllocator allocator) throws IOException {
    RecordBatchWriter batch = new RecordBatchWriter(columns, rows);
    Message message = Message.getRootAsMessage(batch.message());
    ArrowBuf body = allocator.buffer(batch.body().size());
    body.setBytes(0, batch.body().array(), 0, batch.body().size());
    // The batch takes the body over.
    return MessageSerializer.deserializeRecordBatch(message, body);
  }
}
