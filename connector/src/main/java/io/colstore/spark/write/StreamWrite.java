package io.colstore.spark.write;

import java.io.IOException;
import java.util.List;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.connector.write.DataWriter;
import org.apache.spark.sql.connector.write.DataWriterFactory;
import org.apache.spark.sql.connector.write.LogicalWriteInfo;
import org.apache.spark.sql.connector.write.PhysicalWriteInfo;
import org.apache.spark.sql.connector.write.WriterCommitMessage;
import org.apache.spark.sql.connector.write.streaming.StreamingDataWriterFactory;
import org.apache.spark.sql.connector.write.streaming.StreamingWrite;
import scala.jdk.javaapi.CollectionConverters;

/**
 * One micro-batch of a stream into a catalog's table. It lands once, however often Spark repeats
 * it.
 */
final class StreamWrite implements StreamingWrite {
  private final String stream;
  private final List<Expression> projection;
  private final WriteJob job;

  /** Spark hands a sink the query's own columns, so they are matched and cast here. */
  StreamWrite(Destination destination, LogicalWriteInfo info) {
    stream = info.queryId();
    projection = DataFrameWrite.projection(destination, info.schema());
    job = new WriteJob(destination);
  }

  @Override
  public StreamingDataWriterFactory createStreamingWriterFactory(PhysicalWriteInfo info) {
    return new Writers(job.createBatchWriterFactory(info), projection);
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

  private record Writers(DataWriterFactory writers, List<Expression> projection)
      implements StreamingDataWriterFactory {
    @Override
    public DataWriter<InternalRow> createWriter(int partition, long task, long batch) {
      UnsafeProjection toTable =
          UnsafeProjection.create(CollectionConverters.asScala(projection).toSeq());
      toTable.initialize(partition);
      return new Projecting(toTable, writers.createWriter(partition, task));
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
