package io.colstore.spark.write.cluster;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import io.colstore.spark.session.SessionSettings;
import io.colstore.spark.shim.ClusterInternals;
import io.colstore.store.error.DamagedFileException;
import io.colstore.store.write.Cluster;
import java.io.Serializable;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.apache.spark.Partitioner;
import org.apache.spark.SparkContext;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import scala.Function1;
import scala.Tuple2;
import scala.reflect.ClassTag;
import scala.runtime.BoxedUnit;

/** Runs the store's tasks as Spark jobs of the calling thread. */
public record SparkCluster(SparkContext context, SessionSettings settings) implements Cluster {
  @Override
  public int cores() {
    return context.defaultParallelism();
  }

  @Override
  public <T extends Serializable> Partitions<T> distribute(List<T> items) {
    List<Envelope<T>> envelopes = items.stream().map(Envelope::new).toList();
    return of(
        JavaSparkContext.fromSparkContext(context)
            .parallelize(envelopes, items.size())
            .map(Envelope::content));
  }

  <T> Partitions<T> of(JavaRDD<T> rdd) {
    return new OfRdd<>(rdd, settings);
  }

  static <T> Stream<T> stream(Iterator<T> items) {
    return StreamSupport.stream(
        Spliterators.spliteratorUnknownSize(items, Spliterator.ORDERED), false);
  }

  private record OfRdd<T>(JavaRDD<T> rdd, SessionSettings settings) implements Partitions<T> {
    @Override
    public <U> Partitions<U> map(Task<T, Stream<U>> task) {
      return new OfRdd<>(apply(task), settings);
    }

    private <U> JavaRDD<U> apply(Task<T, Stream<U>> task) {
      SessionSettings carried = settings;
      return rdd.mapPartitionsWithIndex(
          (partition, items) -> {
            carried.limitMemory();
            Stream<T> untilKilled =
                stream(items).peek(_ -> ClusterInternals.checkNotKilled(TaskContext.get()));
            return task.run(partition, untilKilled).iterator();
          },
          false);
    }

    @Override
    public Partitions<byte[]> shuffle(int partitions, Task<T, Stream<Piece>> route) {
      JavaRDD<Tuple2<Address, byte[]>> pieces =
          apply(
              (sender, items) -> {
                AtomicInteger sent = new AtomicInteger();
                return route
                    .run(sender, items)
                    .map(
                        piece ->
                            new Tuple2<>(
                                new Address(piece.partition(), sender, sent.getAndIncrement()),
                                piece.content()));
              });
      return new OfRdd<>(
          JavaPairRDD.fromJavaRDD(pieces)
              .repartitionAndSortWithinPartitions(
                  new ByAddress(partitions), Comparator.naturalOrder())
              .values(),
          settings);
    }

    @Override
    public <R extends Serializable> void run(
        String description, Task<T, R> task, BiConsumer<Integer, R> results) {
      JavaRDD<Envelope<R>> envelopes =
          apply((partition, items) -> Stream.of(new Envelope<>(task.run(partition, items))));
      SparkContext context = rdd.context();
      try {
        ClusterInternals.keepingJobProperties(
            context,
            () -> {
              context.setJobDescription("colstore: " + description);
              context.runJob(
                  envelopes.rdd(),
                  new Only<Envelope<R>>(),
                  (partition, envelope) -> {
                    results.accept((Integer) partition, envelope.content());
                    return BoxedUnit.UNIT;
                  },
                  ClassTag.<Envelope<R>>apply(Envelope.class));
              return true;
            });
      } catch (Exception e) {
        // The store tells by this error that a clean-up has taken a file, and starts anew.
        if (e.getCause() instanceof DamagedFileException missing) {
          throw missing;
        }
        throw e;
      }
    }
  }

  private record Only<T>() implements Function1<scala.collection.Iterator<T>, T>, Serializable {
    @Override
    public T apply(scala.collection.Iterator<T> items) {
      return items.next();
    }
  }

  /** Where a piece goes, and its place there. */
  @DefaultSerializer(JavaSerializer.class)
  private record Address(int partition, int sender, int piece)
      implements Comparable<Address>, Serializable {
    @Override
    public int compareTo(Address other) {
      return sender != other.sender
          ? Integer.compare(sender, other.sender)
          : Integer.compare(piece, other.piece);
    }
  }

  private static final class ByAddress extends Partitioner {
    private static final long serialVersionUID = 1;
    private final int partitions;

    ByAddress(int partitions) {
      this.partitions = partitions;
    }

    @Override
    public int numPartitions() {
      return partitions;
    }

    @Override
    public int getPartition(Object key) {
      return ((Address) key).partition;
    }
  }
}
