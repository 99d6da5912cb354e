package io.colstore.spark.write;

import io.colstore.spark.session.CachedQueries;
import io.colstore.spark.session.Settings;
import io.colstore.store.table.Transaction;
import io.colstore.store.write.Written;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.connector.write.BatchWrite;
import org.apache.spark.sql.connector.write.DataWriterFactory;
import org.apache.spark.sql.connector.write.PhysicalWriteInfo;
import org.apache.spark.sql.connector.write.WriterCommitMessage;

/**
 * The driver's side of a write. Only the files of tasks whose results Spark accepted enter the
 * commit, so failed, retried and speculative attempts add no rows.
 */
final class WriteJob implements BatchWrite {
  private final SparkSession session = SparkSession.active();
  private final Settings settings = Settings.current();
  private final Destination destination;
  private final Transaction transaction;
  private boolean collected;

  WriteJob(Destination destination) {
    this.destination = destination;
    settings.limitMemory();
    transaction = destination.begin();
  }

  @Override
  public DataWriterFactory createBatchWriterFactory(PhysicalWriteInfo info) {
    return new TaskWriter.Factory(
        destination.storage(), destination.definition(), info.numPartitions(), settings);
  }

  /** Attempts write files of their own, so none needs leave to finish. */
  @Override
  public boolean useCommitCoordinator() {
    return false;
  }

  @Override
  public void commit(WriterCommitMessage[] messages) {
    collect(messages);
    transaction.commit();
    CachedQueries.refresh(session, destination.storage());
  }

  @Override
  public void abort(WriterCommitMessage[] messages) {
    collect(messages);
    transaction.abort();
  }

  /** Spark also aborts after a commit that failed, and passes null for unfinished tasks. */
  private void collect(WriterCommitMessage[] messages) {
    if (!collected) {
      collected = true;
      for (WriterCommitMessage message : messages) {
        if (message instanceof TaskWriter.Result(Written written)) {
          transaction.add(written);
        }
      }
    }
  }
}
