package io.colstore.spark.read.execution;

import static java.util.Objects.requireNonNull;

import io.colstore.engine.operator.Exchange;
import io.colstore.engine.runtime.Execution;
import io.colstore.spark.convert.ScalaSeqs;
import io.colstore.spark.session.SessionSettings;
import java.io.Serializable;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.Dependency;
import org.apache.spark.HashPartitioner;
import org.apache.spark.SparkContext;
import org.apache.spark.rdd.ShuffledRDD;
import scala.Tuple2;
import scala.collection.immutable.Seq;
import scala.jdk.javaapi.CollectionConverters;
import scala.reflect.ClassTag;

/**
 * Makes the RDDs of one run of a query. Each stage that is exchanged goes through Spark's shuffle.
 */
final class QueryJob {
  final SparkContext spark;
  final SessionSettings settings;
  final ScanMetricUpdater metricUpdater;
  private final Map<Integer, RddPartitions<Tuple2<Object, byte[]>>> shuffles = new HashMap<>();

  /** The shuffles that the tasks of one stage read, by the stage that wrote them. */
  record Shuffles(Map<Integer, RddPartitions<Tuple2<Object, byte[]>>> byStage)
      implements Exchange, Serializable {
    @Override
    public Iterator<byte[]> fetch(int stage, int partition) {
      return CollectionConverters.asJava(
          CollectionConverters.asScala(requireNonNull(byStage.get(stage)).compute(partition))
              .map(Tuple2::_2));
    }
  }

  QueryJob(SparkContext spark, SessionSettings settings, ScanMetricUpdater metricUpdater) {
    this.spark = spark;
    this.settings = settings;
    this.metricUpdater = metricUpdater;
  }

  Shuffles shufflesOf(Execution execution) {
    Map<Integer, RddPartitions<Tuple2<Object, byte[]>>> own = new HashMap<>();
    for (int stage : execution.needs()) {
      if (!shuffles.containsKey(stage)) {
        shuffles.put(stage, shuffle(execution.exchanged(stage)));
      }
      own.put(stage, shuffles.get(stage));
    }
    return new Shuffles(own);
  }

  /** The hash of a partition's number is that number. */
  private RddPartitions<Tuple2<Object, byte[]>> shuffle(Execution stage) {
    ClassTag<byte[]> bytes = ClassTag.apply(byte[].class);
    return new RddPartitions<>(
        new ShuffledRDD<Object, byte[], byte[]>(
            new QueryRdd.Parcels(this, stage),
            new HashPartitioner(stage.partitions()),
            ClassTag.apply(int.class),
            bytes,
            bytes));
  }

  /** What the tasks of a stage read of other RDDs. */
  Seq<Dependency<?>> dependencies(Execution execution) {
    Stream<RddPartitions<?>> inputs =
        execution.inputs().stream()
            .flatMap(
                input -> input instanceof RddRows rdd ? Stream.of(rdd.rows()) : Stream.empty());
    return ScalaSeqs.seq(
        Stream.concat(inputs, shufflesOf(execution).byStage.values().stream())
            .<Dependency<?>>map(RddPartitions::dependency)
            .toList());
  }
}
