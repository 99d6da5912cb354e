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
import org.apache.spark.api.java.function.Function;
import org.apache.spark.api.java.function.Function2;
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
            .map(new Opening<>()));
  }

  <T> Partitions<T> of(JavaRDD<T> rdd) {
    return new OfRdd<>(rdd, settings);
  }

  private record OfRdd<T>(JavaRDD<T> rdd, SessionSettings settings) implements Partitions<T> {
    @Override
    public <U> Partitions<U> map(Task<T, Stream<U>> task) {
      return new OfRdd<>(apply(task), settings);
    }

    private <U> JavaRDD<U> apply(Task<T, Stream<U>> task) {
      return rdd.mapPartitionsWithIndex(new Running<>(task, settings), false);
    }

    @Override
    public Partitions<byte[]> shuffle(int partitions, Task<T, Stream<Piece>> route) {
      return new OfRdd<>(
          JavaPairRDD.fromJavaRDD(apply(new Addressing<>(route)))
              .repartitionAndSortWithinPartitions(
                  new ByAddress(partitions), Comparator.naturalOrder())
              .values(),
          settings);
    }

    @Override
    public <R extends Serializable> void run(
        String description, Task<T, R> task, BiConsumer<Integer, R> results) {
      JavaRDD<Envelope<R>> envelopes = apply(new Answering<>(task));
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

  private record Opening<T extends Serializable>() implements Function<Envelope<T>, T> {
    @Override
    public T call(Envelope<T> envelope) {
      return envelope.content();
    }
  }

  private record Running<T, U>(Task<T, Stream<U>> task, SessionSettings settings)
      implements Function2<Integer, Iterator<T>, Iterator<U>> {
    @Override
    public Iterator<U> call(Integer partition, Iterator<T> items) {
      settings.limitMemory();
      Stream<T> untilKilled =
          StreamSupport.stream(
                  Spliterators.spliteratorUnknownSize(items, Spliterator.ORDERED), false)
              .peek(_ -> ClusterInternals.checkNotKilled(TaskContext.get()));
      return task.run(partition, untilKilled).iterator();
    }
  }

  private record Addressing<T>(Task<T, Stream<Piece>> route)
      implements Task<T, Stream<Tuple2<Address, byte[]>>> {
    @Override
    public Stream<Tuple2<Address, byte[]>> run(int sender, Stream<T> items) {
      AtomicInteger sent = new AtomicInteger();
      return route
          .run(sender, items)
          .map(
              piece ->
                  new Tuple2<>(
                      new Address(piece.partition(), sender, sent.getAndIncrement()),
                      piece.content()));
    }
  }

  private record Answering<T, R extends Serializable>(Task<T, R> task)
      implements Task<T, Stream<Envelope<R>>> {
    @Override
    public Stream<Envelope<R>> run(int partition, Stream<T> items) {
      return Stream.of(new Envelope<>(task.run(partition, items)));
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
