package io.colstore.spark.read.execution;

import io.colstore.engine.operator.WorkerContext;
import io.colstore.engine.runtime.Execution;
import io.colstore.engine.runtime.Query;
import io.colstore.engine.runtime.ResultBatches;
import io.colstore.spark.convert.vector.ColumnarBatches;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.read.scan.ScanCounts;
import io.colstore.store.read.scan.TableScanner;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.jspecify.annotations.Nullable;

/** One run of work that ends on the driver. */
final class DriverRun {
  /**
   * Spark can cancel only jobs. So a query that was taken for small starts again as a job once it
   * has had both so many batches and so much time.
   */
  private static final int PATIENCE_BATCHES = 1024;

  private static final long PATIENCE_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

  /** What a row takes beside its values, on the heap or in a message. */
  private static final int ROW_OVERHEAD = 16;

  /** Ends a run whose rows are too many for the driver. */
  static final class TooLargeException extends RuntimeException {
    private static final long serialVersionUID = 1;

    TooLargeException() {
      super("The rows of a query are too many for the driver.");
    }
  }

  /** Ends a run without a job that is taking long. */
  private static final class TooLongException extends RuntimeException {
    private static final long serialVersionUID = 1;
  }

  private final SparkSession spark;
  private final StoreWork work;
  private final List<Attribute> output;
  private final ScanMetricUpdater metricUpdater;
  private final long mostBytes;
  private final List<InternalRow> rows = new ArrayList<>();
  private final long started = System.nanoTime();
  private long bytes;
  private long batchesDone;

  private DriverRun(
      SparkSession spark, PushedPlan pushed, ScanMetricUpdater metricUpdater, long mostBytes) {
    this.spark = spark;
    work = pushed.work();
    output = pushed.computed();
    this.metricUpdater = metricUpdater;
    this.mostBytes = mostBytes;
  }

  /**
   * The rows of the work, after its steps.
   *
   * @throws TooLargeException if the work gives more than {@code mostBytes}, or its tasks have more
   *     to send than the driver takes
   */
  static InternalRow[] rows(
      SparkSession spark, PushedPlan pushed, ScanMetricUpdater metricUpdater, long mostBytes) {
    DriverRun run = new DriverRun(spark, pushed, metricUpdater, mostBytes);
    Stream<InternalRow> rows = QueryErrors.asSpark(run::compute).stream();
    for (LogicalPlan step : pushed.steps()) {
      rows = DriverSteps.run(step, rows, run.rows.size());
    }
    return rows.toArray(InternalRow[]::new);
  }

  private List<InternalRow> compute() {
    work.settings().limitMemory();
    switch (work.source()) {
      case StoreWork.Lookup lookup -> look(lookup);
      case StoreWork.Small(Query query) -> runAlone(work.supplied(query, spark));
      case StoreWork.Distributed(Query query) -> gather(work.supplied(query, spark));
      case StoreWork.Gathered(Query query) -> gather(work.supplied(query, spark));
    }
    return rows;
  }

  private void runAlone(Query query) {
    WorkerContext worker = worker(this::checkPatience);
    try {
      drain(query.run(worker));
      metricUpdater.add(worker.counts());
    } catch (TooLongException _) {
      rows.clear();
      bytes = 0;
      gather(query);
    }
  }

  private void gather(Query query) {
    var job = new QueryJob(spark.sparkContext(), work.settings(), metricUpdater);
    try (Execution execution = query.start(job)) {
      List<byte[]> partials = new QueryRdd.Partials(job, execution).gather();
      ResultBatches result = execution.finish(partials, worker(DriverRun::checkInterrupt));
      if (result == null) {
        throw new TooLargeException();
      }
      drain(result);
    }
  }

  private WorkerContext worker(Runnable check) {
    return new WorkerContext(
        work.settings().kernels(), check, new ScanCounts(), TaskMemory.spillSpace(), null);
  }

  private void look(StoreWork.Lookup lookup) {
    try (TableScanner scanner =
        new TableScanner(
            lookup.storage(),
            lookup.task(),
            lookup.positions(),
            work.columns(),
            work.settings().kernels())) {
      keep(scanner::next, lookup.rows());
      metricUpdater.rowsScanned().add(lookup.rowsScanned());
      metricUpdater.indexLookups().add(lookup.indexLookups());
      metricUpdater.remoteRequests().add(lookup.remoteRequests() + scanner.remoteRequests());
    }
  }

  private void drain(ResultBatches batches) {
    try (batches) {
      keep(batches::next, Long.MAX_VALUE);
    }
  }

  private void keep(Supplier<@Nullable StructVector> batches, long most) {
    var views = new ColumnarBatches(work.columns());
    UnaryOperator<InternalRow> copier = null;
    while (rows.size() < most) {
      StructVector next = batches.get();
      if (next == null) {
        return;
      }
      ColumnarBatch batch = views.view(next);
      int count = (int) Math.min(next.size(), most - rows.size());
      copier = copier != null ? copier : DriverSteps.copier(output, count);
      for (int row = 0; row < count; row++) {
        UnsafeRow copy = (UnsafeRow) copier.apply(batch.getRow(row));
        rows.add(copy);
        bytes += ROW_OVERHEAD + copy.getSizeInBytes();
        if (bytes > mostBytes) {
          throw new TooLargeException();
        }
      }
    }
  }

  private void checkPatience() {
    checkInterrupt();
    if (++batchesDone > PATIENCE_BATCHES && System.nanoTime() - started > PATIENCE_NANOS) {
      throw new TooLongException();
    }
  }

  private static void checkInterrupt() {
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException("The query was interrupted.");
    }
  }
}
