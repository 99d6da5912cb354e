package io.colstore.spark.write;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import io.colstore.spark.schema.Checks;
import io.colstore.spark.session.Settings;
import io.colstore.spark.vector.RowCollector;
import io.colstore.store.commit.Positions;
import io.colstore.store.definition.Definition;
import io.colstore.store.storage.Storage;
import io.colstore.store.write.TableWriter;
import io.colstore.store.write.Written;
import java.util.function.Consumer;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.connector.write.DeltaWriter;
import org.apache.spark.sql.connector.write.DeltaWriterFactory;
import org.apache.spark.sql.connector.write.WriterCommitMessage;

/**
 * Writes the rows of one task attempt, and collects the places of those that it deletes. Spark
 * closes it, which removes unfinished files.
 */
final class TaskWriter implements DeltaWriter<InternalRow> {
  /** What every task of a write is sent. */
  record Factory(
      Storage storage, Definition definition, Checks checks, int tasks, Settings settings)
      implements DeltaWriterFactory {
    @Override
    public DeltaWriter<InternalRow> createWriter(int partition, long task) {
      settings.limitMemory();
      RowCollector collector = new RowCollector(definition.schema().columns());
      return new TaskWriter(
          checks.enforcer(), collector, new TableWriter(storage, definition, tasks));
    }
  }

  /** What a task sends back. Kryo, if it is Spark's serializer, cannot write records itself. */
  @DefaultSerializer(JavaSerializer.class)
  record Result(Written written, Positions deleted) implements WriterCommitMessage {}

  private final Consumer<InternalRow> checks;
  private final RowCollector collector;
  private final TableWriter writer;
  private final Positions deleted = new Positions();

  private TaskWriter(Consumer<InternalRow> checks, RowCollector collector, TableWriter writer) {
    this.checks = checks;
    this.collector = collector;
    this.writer = writer;
  }

  @Override
  public void insert(InternalRow row) {
    checks.accept(row);
    collector.add(row);
    if (collector.isFull()) {
      flush();
    }
  }

  @Override
  public void delete(InternalRow metadata, InternalRow address) {
    deleted.add(address.getLong(0), address.getInt(1));
  }

  @Override
  public void update(InternalRow metadata, InternalRow address, InternalRow row) {
    delete(metadata, address);
    insert(row);
  }

  @Override
  public WriterCommitMessage commit() {
    flush();
    deleted.forEach((_, positions) -> positions.runOptimize());
    return new Result(writer.finish(), deleted);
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
    collector.drainTo(writer::write);
  }
}
