package io.colstore.spark.read.execution;
import io.colstore.engine.batch.PageStore;

import static java.util.Objects.requireNonNull;

import io.colstore.engine.runtime.Execution;
import io.colstore.engine.runtime.ResultBatches;
import io.colstore.engine.runtime.WorkerContext;
import io.colstore.spark.convert.ScalaSeqs;
import io.colstore.spark.convert.vector.ColumnarBatches;
import io.colstore.spark.session.SessionSettings;
import io.colstore.spark.session.TaskPlacement;
import io.colstore.spark.shim.ClusterInternals;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.read.scan.ScanCounts;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.stream.IntStream;
import org.apache.spark.Dependency;
import org.apache.spark.Partition;
import org.apache.spark.SparkContext;
import org.apache.spark.TaskContext;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;
import scala.collection.AbstractIterator;
import scala.collection.Iterator;
import scala.collection.immutable.Seq;
import scala.reflect.ClassTag;
import scala.runtime.AbstractFunction2;

/**
 * A query's tasks as an RDD. It holds no closure, which Spark would take milliseconds to inspect.
 *
 * @param <T> what a task gives: batches, or its partial result
 */
abstract sealed class QueryRdd<T> extends RDD<T> {
  private static final long serialVersionUID = 1;

  private record Share(int index) implements Partition {}

  private final transient Partition[] shares;
  private final transient List<List<String>> places;
  private final SessionSettings settings;

  /** Spark serializes a partition for each task, but this once, and broadcasts it. */
  final Execution execution;

  final ScanMetricUpdater metricUpdater;

  private QueryRdd(
      SparkContext spark,
      Execution execution,
      SessionSettings settings,
      ScanMetricUpdater metricUpdater,
      Class<T> type) {
    super(spark, dependencies(execution), ClassTag.apply(type));
    this.execution = execution;
    this.settings = settings;
    this.metricUpdater = metricUpdater;
    shares = new Partition[execution.tasks()];
    Arrays.setAll(shares, Share::new);
    places = TaskPlacement.of(spark, execution.remoteSlices());
  }

  private static Seq<Dependency<?>> dependencies(Execution execution) {
    return ScalaSeqs.seq(
        execution.inputs().stream()
            .filter(RddRows.class::isInstance)
            .<Dependency<?>>map(input -> ((RddRows) input).dependency())
            .toList());
  }

  @Override public final Seq<String> getPreferredLocations(Partition share) {
    return ScalaSeqs.seq(places.get(share.index()));
  }

  @Override
  public final Partition[] getPartitions() {
    return shares;
  }

  @Override
  public final Iterator<T> compute(Partition share, TaskContext context) {
    settings.limitMemory();
    ScanCounts counts = new ScanCounts();
    TaskMemory memory = new TaskMemory(context);
    long spilled = PageStore.spilledByThread();
    context.addTaskCompletionListener(
        (TaskCompletionListener)
            _ -> {
              memory.close();
              metricUpdater.add(counts);
              metricUpdater.spilledBytes().add(PageStore.spilledByThread() - spilled);
            });
    Runnable check = () -> { ClusterInternals.checkNotKilled(context); memory.update(); };
    WorkerContext worker = new WorkerContext(settings.kernels(), check, counts, TaskMemory.spillSpace());
    return QueryErrors.asSpark(() -> run(share.index(), worker, context));
  }

  abstract Iterator<T> run(int task, WorkerContext worker, TaskContext context);

  /** The partial results of a gathered query. */
  static final class Partials extends QueryRdd<byte[]> {
    private static final long serialVersionUID = 1;

    Partials(
        SparkContext spark,
        Execution execution,
        SessionSettings settings,
        ScanMetricUpdater metricUpdater) {
      super(spark, execution, settings, metricUpdater, byte[].class);
    }

    @Override
    Iterator<byte[]> run(int task, WorkerContext worker, TaskContext context) {
      return Iterator.single(execution.collect(task, worker));
    }

    /** Runs the job. */
    List<byte[]> gather() {
      Seq<Object> all = ScalaSeqs.seq(IntStream.range(0, getNumPartitions()).boxed().toList());
      return List.of(
          (byte[][]) context().runJob(this, new Only(), all, ClassTag.<byte[]>apply(byte[].class)));
    }
  }

  private static final class Only extends AbstractFunction2<TaskContext, Iterator<byte[]>, byte[]>
      implements Serializable {
    private static final long serialVersionUID = 1;

    @Override
    public byte[] apply(TaskContext context, Iterator<byte[]> results) {
      return results.next();
    }
  }

  /** The rows of a query that is not gathered. */
  static final class Rows extends QueryRdd<ColumnarBatch> {
    private static final long serialVersionUID = 1;

    private final Field[] columns;

    Rows(SparkContext spark, Execution execution, StoreWork work, ScanMetricUpdater metricUpdater) {
      super(spark, execution, work.settings(), metricUpdater, ColumnarBatch.class);
      columns = work.columns().toArray(Field[]::new);
    }

    @Override
    Iterator<ColumnarBatch> run(int task, WorkerContext worker, TaskContext context) {
      var views = new ColumnarBatches(List.of(columns));
      ResultBatches batches = execution.open(task, worker);
      context.addTaskCompletionListener((TaskCompletionListener) _ -> batches.close());
      return new AbstractIterator<>() {
        private @Nullable StructVector ahead;
        private boolean ended;

        @Override
        public boolean hasNext() {
          if (ahead == null && !ended) {
            ended = !QueryErrors.asSpark(() -> (ahead = batches.next()) != null);
          }
          return !ended;
        }

        @Override
        public ColumnarBatch next() {
          if (!hasNext()) {
            throw new NoSuchElementException();
          }
          StructVector rows = requireNonNull(ahead);
          ahead = null;
          metricUpdater.outputRows().add(rows.size());
          return views.view(rows);
        }
      };
    }
  }
}
