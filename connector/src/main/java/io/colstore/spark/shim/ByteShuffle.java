package io.colstore.spark.shim;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import org.apache.spark.Dependency;
import org.apache.spark.HashPartitioner;
import org.apache.spark.MapOutputStatistics;
import org.apache.spark.MapOutputTrackerMaster;
import org.apache.spark.ShuffleDependency;
import org.apache.spark.ShuffleStatus;
import org.apache.spark.SimpleFutureAction;
import org.apache.spark.SparkEnv;
import org.apache.spark.TaskContext;
import org.apache.spark.rdd.RDD;
import org.apache.spark.rdd.ShuffledRDD;
import org.apache.spark.scheduler.MapStatus;
import org.apache.spark.serializer.JavaSerializer;
import scala.Product2;
import scala.Tuple2;
import scala.concurrent.duration.Duration;
import scala.jdk.javaapi.CollectionConverters;
import scala.reflect.ClassTag;

/**
 * A shuffle of byte arrays that is written before its readers are planned, and read in any ranges,
 * as adaptive execution does with Spark's own.
 */
public final class ByteShuffle implements Serializable {
  private static final long serialVersionUID = 1;

  private final ShuffleDependency<Object, byte[], byte[]> dependency;
  private final transient int tasks;
  private final transient SimpleFutureAction<MapOutputStatistics> job;

  /**
   * Starts to write it. Each array comes with the number of its partition, which is also the hash
   * of that number.
   */
  @SuppressWarnings("unchecked")
  public ByteShuffle(RDD<Tuple2<Object, byte[]>> arrays, int partitions) {
    ClassTag<byte[]> bytes = ClassTag.apply(byte[].class);
    var shuffled =
        new ShuffledRDD<Object, byte[], byte[]>(
            arrays, new HashPartitioner(partitions), ClassTag.apply(int.class), bytes, bytes);
    // Spark would choose Kryo, and set one up for each partition's stream.
    shuffled.setSerializer(new JavaSerializer(ClusterInternals.conf(arrays.context())));
    dependency = (ShuffleDependency<Object, byte[], byte[]>) shuffled.dependencies().head();
    tasks = arrays.getNumPartitions();
    job = arrays.context().submitMapStage(dependency);
  }

  /** With it, Spark writes again what is lost before an RDD has read it. */
  public Dependency<?> dependency() {
    return dependency;
  }

  /** Returns once it is written, or throws what that failed with. */
  public void await() {
    var _ = job.ready(Duration.Inf(), null).value().get().get();
  }

  public void cancel() {
    job.cancel();
  }

  /** About how many bytes each task wrote to a partition; 0 for one whose output is lost. */
  public long[] bytesByTask(int partition) {
    var tracker = (MapOutputTrackerMaster) SparkEnv.get().mapOutputTracker();
    ShuffleStatus status = tracker.shuffleStatuses().apply(dependency.shuffleId());
    long[] bytes = new long[tasks];
    Arrays.setAll(
        bytes,
        task -> {
          MapStatus written = status.mapStatuses()[task];
          return written == null ? 0 : written.getSizeForBlock(partition);
        });
    return bytes;
  }

  /** In a task: what some tasks wrote to some partitions. Each end is exclusive. */
  public Iterator<byte[]> read(int from, int to, int fromTask, int toTask) {
    TaskContext task = TaskContext.get();
    var reader =
        SparkEnv.get()
            .shuffleManager()
            .<Object, byte[]>getReader(
                dependency.shuffleHandle(),
                fromTask,
                toTask,
                from,
                to,
                task,
                task.taskMetrics().createTempShuffleReadMetrics());
    return CollectionConverters.asJava(reader.read().map(Product2::_2));
  }
}
