package io.colstore.spark.write;

import io.colstore.store.error.ColstoreException;
import java.io.IOException;
import java.util.List;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.connector.write.DataWriter;
import org.apache.spark.sql.connector.write.DataWriterFactory;
import org.apache.spark.sql.connector.write.LogicalWriteInfo;
import org.apache.spark.sql.connector.write.PhysicalWriteInfo;
import org.apache.spark.sql.connector.write.WriterCommitMessage;
import org.apache.spark.sql.connector.write.streaming.StreamingDataWriterFactory;
import org.apache.spark.sql.connector.write.streaming.StreamingWrite;
import org.jspecify.annotations.Nullable;
import scala.jdk.javaapi.CollectionConverters;

/**
 * One micro-batch of a stream into a catalog's table. It is committed once, however often Spark
 * repeats it.
 */
public final class StreamWrite implements StreamingWrite {
  private final String stream;
  private final List<List<Expression>> projections;
  private final WriteJob job;

  /** Spark hands a sink the query's own columns, so they are matched and cast here. */
  StreamWrite(WritePlan writePlan, LogicalWriteInfo info) {
    stream = info.queryId();
    projections = DataFrameWrite.projections(writePlan, info.schema());
    job = new WriteJob(writePlan, null);
  }

  /** The id of the stream that this thread runs, if any. */
  public static @Nullable String running() {
    return localProperty("sql.streaming.queryId");
  }

  private static @Nullable String localProperty(String key) {
    return SparkSession.active().sparkContext().getLocalProperty(key);
  }

  @Override
  public StreamingDataWriterFactory createStreamingWriterFactory(PhysicalWriteInfo info) {
    // Spark makes one write for all epochs, and repeats an epoch with other rows after a restart.
    if (Boolean.parseBoolean(localProperty("__is_continuous_processing"))) {
      throw new ColstoreException(
          "A stream with a continuous trigger cannot write to a colstore table. Use a processingTime trigger.");
    }
    return new Writers(job.createBatchWriterFactory(info), projections);
  }

  @Override
  public boolean useCommitCoordinator() {
    return job.useCommitCoordinator();
  }

  @Override
  public void commit(long batch, WriterCommitMessage[] messages) {
    job.once(stream, batch).commit(messages);
  }

  @Override
  public void abort(long batch, WriterCommitMessage[] messages) {
    job.abort(messages);
  }

  private record Writers(DataWriterFactory writers, List<List<Expression>> projections)
      implements StreamingDataWriterFactory {
    @Override
    public DataWriter<InternalRow> createWriter(int partition, long task, long batch) {
      DataWriter<InternalRow> writer = writers.createWriter(partition, task);
      for (List<Expression> columns : projections.reversed()) {
        UnsafeProjection step =
            UnsafeProjection.create(CollectionConverters.asScala(columns).toSeq());
        step.initialize(partition);
        writer = new Projecting(step, writer);
      }
      return writer;
    }
  }

  private record Projecting(UnsafeProjection toTable, DataWriter<InternalRow> writer)
      implements DataWriter<InternalRow> {
    @Override
    public void write(InternalRow row) throws IOException {
      writer.write(toTable.apply(row));
    }

    @Override
    public WriterCommitMessage commit() throws IOException {
      return writer.commit();
    }

    @Override
    public void abort() throws IOException {
      writer.abort();
    }

    @Override
    public void close() throws IOException {
      writer.close();
    }
  }
}
