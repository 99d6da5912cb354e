package io.colstore.spark.write;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import io.colstore.spark.convert.vector.RowCollector;
import io.colstore.spark.session.SessionSettings;
import io.colstore.spark.shim.ClusterInternals;
import io.colstore.spark.shim.LocalBlocks;
import io.colstore.spark.write.cluster.SortedLoad;
import io.colstore.spark.write.schema.CheckConstraints;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.io.Storage;
import io.colstore.store.write.TableWriter;
import io.colstore.store.write.WriteResult;
import io.colstore.store.write.commit.RowPositions;
import io.colstore.store.write.load.SetAside;
import io.colstore.store.write.load.SortedIntake;
import java.util.List;
import java.util.function.Consumer;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.connector.write.DeltaWriter;
import org.apache.spark.sql.connector.write.DeltaWriterFactory;
import org.apache.spark.sql.connector.write.WriterCommitMessage;
import org.jspecify.annotations.Nullable;

/**
 * Writes the rows of one task attempt, and collects the places of those that it deletes. Spark
 * closes it, which removes unfinished files.
 */
final class TaskWriter implements DeltaWriter<InternalRow> {
  /**
   * What every task of a write is sent.
   *
   * @param blockOwner the {@link SortedLoad#owner}, if tasks may set rows aside
   */
  record Factory(
      Storage storage,
      TableDefinition definition,
      CheckConstraints checks,
      int tasks,
      SessionSettings settings,
      @Nullable Integer blockOwner)
      implements DeltaWriterFactory {
    @Override
    public DeltaWriter<InternalRow> createWriter(int partition, long task) {
      settings.limitMemory();
      return new TaskWriter(this);
    }
  }

  /** What a task sends back. Kryo, if it is Spark's serializer, cannot write records itself. */
  @DefaultSerializer(JavaSerializer.class)
  record Result(
      WriteResult written,
      WriteResult updated,
      RowPositions deleted,
      SortedLoad.@Nullable Kept kept)
      implements WriterCommitMessage {}

  /** Rows on their way to a writer. */
  private record Output(RowCollector collector, TableWriter writer, @Nullable SortedIntake intake) {
    void add(InternalRow row) {
      collector.add(row);
      if (collector.isFull()) {
        flush();
      }
    }

    SetAside finishSettingAside() {
      flush();
      return intake == null ? SetAside.NOTHING : intake.finish();
    }

    WriteResult finish() {
      flush();
      return writer.finish();
    }

    private void flush() {
      ClusterInternals.checkNotKilled(TaskContext.get());
      collector.drainTo(intake == null ? writer::write : intake::write);
    }
  }

  private final Factory job;
  private final Consumer<InternalRow> checks;
  private final @Nullable LocalBlocks blocks;
  private final RowPositions deleted = new RowPositions();

  /** With a primary key, updated rows are kept apart, since they may replace no other row. */
  private @Nullable Output updated;

  private @Nullable Output written;

  private TaskWriter(Factory job) {
    this.job = job;
    checks = job.checks.enforcer();
    blocks = job.blockOwner == null ? null : LocalBlocks.ofThisTask(job.blockOwner);
  }

  @Override
  public void insert(InternalRow row) {
    checks.accept(row);
    if (written == null) {
      written = open(updated);
    }
    written.add(row);
  }

  @Override
  public void delete(InternalRow metadata, InternalRow address) {
    deleted.add(address.getLong(0), address.getInt(1));
  }

  @Override
  public void update(InternalRow metadata, InternalRow address, InternalRow row) {
    delete(metadata, address);
    if (job.definition.keys().primary().isEmpty()) {
      insert(row);
      return;
    }
    checks.accept(row);
    if (updated == null) {
      updated = open(written);
    }
    updated.add(row);
  }

  private Output open(@Nullable Output other) {
    TableWriter writer = new TableWriter(job.storage, job.definition, job.tasks);
    if (other != null) {
      writer.shareTask(2);
      other.writer.shareTask(2);
    }
    return new Output(
        new RowCollector(job.definition.schema().columns()),
        writer,
        blocks == null ? null : new SortedIntake(job.definition, job.tasks, writer, blocks::put));
  }

  @Override
  public WriterCommitMessage commit() {
    deleted.forEach((_, positions) -> positions.runOptimize());
    SetAside aside = written == null ? SetAside.NOTHING : written.finishSettingAside();
    WriteResult first = finish(written);
    try {
      return new Result(
          first,
          finish(updated),
          deleted,
          blocks == null ? null : new SortedLoad.Kept(aside, blocks, first.rows()));
    } catch (RuntimeException e) {
      first.discard(job.storage);
      throw e;
    }
  }

  private static WriteResult finish(@Nullable Output output) {
    return output == null ? new WriteResult(List.of()) : output.finish();
  }

  /** Spark closes the writer next. */
  @Override
  public void abort() {}

  @Override
  public void close() {
    try (TableWriter _ = written == null ? null : written.writer) {
      if (updated != null) {
        updated.writer.close();
      }
    }
  }
}
