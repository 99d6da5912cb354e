package io.colstore.spark.write;

import static java.util.Objects.requireNonNull;

import io.colstore.spark.session.CachedQueries;
import io.colstore.spark.session.SessionSettings;
import io.colstore.spark.write.cluster.SortedLoad;
import io.colstore.spark.write.cluster.SparkCluster;
import io.colstore.spark.write.schema.CheckConstraints;
import io.colstore.store.table.Transaction;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.connector.write.DeltaBatchWrite;
import org.apache.spark.sql.connector.write.DeltaWriterFactory;
import org.apache.spark.sql.connector.write.MergeSummary;
import org.apache.spark.sql.connector.write.PhysicalWriteInfo;
import org.apache.spark.sql.connector.write.Write;
import org.apache.spark.sql.connector.write.WriteSummary;
import org.apache.spark.sql.connector.write.WriterCommitMessage;
import org.jspecify.annotations.Nullable;

/**
 * The driver's side of a write. Only the files of tasks whose results Spark accepted enter the
 * commit, so failed, retried and speculative attempts add no rows.
 */
final class WriteJob implements DeltaBatchWrite {
  private final SparkSession session = SparkSession.active();
  private final SessionSettings settings = SessionSettings.current();
  private final WritePlan writePlan;
  private final CheckConstraints checks;
  private final Transaction transaction;
  private final SparkCluster cluster = new SparkCluster(session.sparkContext(), settings);
  private final @Nullable SortedLoad load;
  private boolean collected;

  /** {@code batch} is the write that Spark runs as this job, unless it is a stream's. */
  WriteJob(WritePlan writePlan, @Nullable Write batch) {
    this.writePlan = writePlan;
    settings.limitMemory();
    checks = writePlan.checks();
    transaction = writePlan.begin().on(cluster);
    if (writePlan.operation() == WriteOperation.DELETE
        || writePlan.operation() == WriteOperation.UPDATE) {
      transaction.checkMayChangeRows();
    }
    boolean sorts =
        !writePlan.definition().sortKey().isEmpty() && !writePlan.operation().isRowLevel();
    load = batch != null && sorts ? SortedLoad.of(batch, cluster) : null;
  }

  @Override
  public DeltaWriterFactory createBatchWriterFactory(PhysicalWriteInfo info) {
    return new TaskWriter.Factory(
        writePlan.storage(),
        writePlan.definition(),
        checks,
        info.numPartitions(),
        settings,
        load == null ? null : load.owner());
  }

  /** Commits nothing if the table has this batch of a stream already. */
  WriteJob once(String stream, long batch) {
    transaction.once(stream, batch);
    return this;
  }

  /** Attempts write files of their own, so none needs leave to finish. */
  @Override
  public boolean useCommitCoordinator() {
    return false;
  }

  /** Spark plans a MERGE that only inserts as an append, and tells of it only here. */
  @Override
  public void commit(WriterCommitMessage[] messages, WriteSummary summary) {
    if (summary instanceof MergeSummary) {
      transaction.readKeys();
    }
    commit(messages);
  }

  @Override
  public void commit(WriterCommitMessage[] messages) {
    if (load == null) {
      collect(messages);
    } else {
      collectSorted(load, results(messages));
    }
    transaction.commit();
    CachedQueries.refresh(session, writePlan.storage());
  }

  @Override
  public void abort(WriterCommitMessage[] messages) {
    if (load != null) {
      load.removeBlocks();
    }
    collect(messages);
    transaction.abort();
  }

  /** Spark also aborts after a commit that failed, and passes null for unfinished tasks. */
  private void collect(WriterCommitMessage[] messages) {
    if (!collected) {
      collected = true;
      List<TaskWriter.Result> results = results(messages);
      // Small parts of one kind that follow each other can become one segment.
      results.forEach(result -> transaction.addUpdated(result.updated()).delete(result.deleted()));
      results.forEach(result -> transaction.add(result.written()));
    }
  }

  private void collectSorted(SortedLoad sorted, List<TaskWriter.Result> results) {
    List<SortedLoad.Kept> kept =
        results.stream().map(result -> requireNonNull(result.kept())).toList();
    sorted
        .finish(
            writePlan.storage(),
            writePlan.definition(),
            results.stream().map(TaskWriter.Result::written).toList(),
            kept)
        .forEach(transaction::add);
    collected = true;
  }

  private static List<TaskWriter.Result> results(WriterCommitMessage[] messages) {
    return Stream.of(messages).filter(Objects::nonNull).map(TaskWriter.Result.class::cast).toList();
  }
}
