package io.colstore.spark.write;

import io.colstore.spark.session.Settings;
import io.colstore.spark.vector.RowBuffer;
import io.colstore.store.definition.Definition;
import io.colstore.store.storage.Storage;
import io.colstore.store.write.TableWriter;
import io.colstore.store.write.Written;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.connector.write.DataWriter;
import org.apache.spark.sql.connector.write.DataWriterFactory;
import org.apache.spark.sql.connector.write.WriterCommitMessage;

/** Writes the rows of one task attempt. Spark closes it, which removes unfinished files. */
final class TaskWriter implements DataWriter<InternalRow> {
  /** What every task of a write is sent. */
  record Factory(Storage storage, Definition definition, int tasks, Settings settings)
      implements DataWriterFactory {
    @Override
    public DataWriter<InternalRow> createWriter(int partition, long task) {
      settings.limitMemory();
      RowBuffer buffer = new RowBuffer(definition.schema().columns());
      return new TaskWriter(buffer, new TableWriter(storage, definition, tasks));
    }
  }

  /** What a task sends back. */
  record Result(Written written) implements WriterCommitMessage {}

  private final RowBuffer buffer;
  private final TableWriter writer;

  private TaskWriter(RowBuffer buffer, TableWriter writer) {
    this.buffer = buffer;
    this.writer = writer;
  }

  @Override
  public void write(InternalRow row) {
    buffer.add(row);
    if (buffer.isFull()) {
      flush();
    }
  }

  @Override
  public WriterCommitMessage commit() {
    flush();
    return new Result(writer.finish());
  }

  /** Spark closes the writer next. */
  @Override
  public void abort() {}

  @Override
  public void close() {
    writer.close();
  }

  private void flush() {
    TaskContext.get().killTaskIfInterrupted();
    buffer.drainTo(writer::write);
  }
}
