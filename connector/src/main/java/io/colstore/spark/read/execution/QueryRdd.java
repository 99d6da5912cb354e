package io.colstore.spark.read.execution;

import static java.util.Objects.requireNonNull;

import io.colstore.engine.batch.PageStore;
import io.colstore.engine.operator.WorkerContext;
import io.colstore.engine.physical.Task;
import io.colstore.engine.runtime.Execution;
import io.colstore.engine.runtime.ResultBatches;
import io.colstore.spark.convert.ScalaSeqs;
import io.colstore.spark.convert.vector.ColumnarBatches;
import io.colstore.spark.session.SessionSettings;
import io.colstore.spark.session.TaskPlacement;
import io.colstore.spark.shim.ClusterInternals;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.read.scan.ScanCounts;
import java.io.Serializable;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.stream.IntStream;
import org.apache.spark.Partition;
import org.apache.spark.TaskContext;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;
import scala.collection.AbstractIterator;
import scala.collection.Iterator;
import scala.collection.immutable.Seq;
import scala.jdk.javaapi.CollectionConverters;
import scala.reflect.ClassTag;
import scala.runtime.AbstractFunction2;

/**
 * A query's tasks as an RDD. It holds no closure, which Spark would take milliseconds to inspect.
 *
 * @param <T> what a task gives: batches, its partial result, or pages for an exchange
 */
abstract sealed class QueryRdd<T> extends RDD<T> {
  private static final long serialVersionUID = 1;

  private record Share(Task task) implements Partition {
    @Override
    public int index() {
      return task.number();
    }
  }

  private final transient Partition[] shares;
  private final transient List<List<String>> places;
  private final SessionSettings settings;
  private final QueryJob.Shuffles shuffles;

  /** Spark serializes a partition for each task, but this once, and broadcasts it. */
  final Execution execution;

  final ScanMetricUpdater metricUpdater;

  private QueryRdd(QueryJob job, Execution execution, Class<?> type) {
    QueryJob.Shuffles fetched = job.shufflesOf(execution);
    super(job.spark, QueryJob.dependencies(execution, fetched), ClassTag.apply(type));
    this.execution = execution;
    settings = job.settings;
    metricUpdater = job.metricUpdater;
    shuffles = fetched;
    shares = execution.tasks().stream().map(Share::new).toArray(Partition[]::new);
    places =
        TaskPlacement.of(
            job.spark, execution.tasks().stream().map(execution::remoteSlices).toList());
  }

  @Override
  public final Seq<String> getPreferredLocations(Partition share) {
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
    Runnable check =
        () -> {
          ClusterInternals.checkNotKilled(context);
          memory.update();
        };
    WorkerContext worker =
        new WorkerContext(settings.kernels(), check, counts, TaskMemory.spillSpace(), shuffles);
    return QueryErrors.asSpark(() -> run(((Share) share).task, worker, context));
  }

  abstract Iterator<T> run(Task task, WorkerContext worker, TaskContext context);

  /** The partial results of a gathered query. */
  static final class Partials extends QueryRdd<byte[]> {
    private static final long serialVersionUID = 1;

    Partials(QueryJob job, Execution execution) {
      super(job, execution, byte[].class);
    }

    @Override
    Iterator<byte[]> run(Task task, WorkerContext worker, TaskContext context) {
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

  /** The pages of a stage that is exchanged, each with the number of its partition. */
  static final class Parcels extends QueryRdd<Tuple2<Object, byte[]>> {
    private static final long serialVersionUID = 1;

    private final PartitionRows rows;

    Parcels(QueryJob job, Execution execution, PartitionRows rows) {
      super(job, execution, Tuple2.class);
      this.rows = rows;
    }

    @Override
    Iterator<Tuple2<Object, byte[]>> run(Task task, WorkerContext worker, TaskContext context) {
      PageStore store = new PageStore(worker.spill(), true);
      context.addTaskCompletionListener((TaskCompletionListener) _ -> store.close());
      return CollectionConverters.asScala(execution.send(task, worker, store))
          .map(
              parcel -> {
                rows.add(parcel);
                metricUpdater.exchangedBytes().add(parcel.bytes().length);
                return new Tuple2<>(parcel.partition(), parcel.bytes());
              });
    }
  }

  /** The rows of a query that is not gathered. */
  static final class Rows extends QueryRdd<ColumnarBatch> {
    private static final long serialVersionUID = 1;

    private final Field[] columns;

    Rows(QueryJob job, Execution execution, StoreWork work) {
      super(job, execution, ColumnarBatch.class);
      columns = work.columns().toArray(Field[]::new);
    }

    @Override
    Iterator<ColumnarBatch> run(Task task, WorkerContext worker, TaskContext context) {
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
