package io.colstore.spark.read.execution;

import static java.util.Objects.requireNonNull;

import io.colstore.engine.operator.Exchange;
import io.colstore.engine.physical.Task;
import io.colstore.engine.runtime.Execution;
import io.colstore.engine.runtime.Shuffle;
import io.colstore.spark.convert.ScalaSeqs;
import io.colstore.spark.session.SessionSettings;
import io.colstore.spark.shim.ByteShuffle;
import java.io.Serializable;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.Dependency;
import org.apache.spark.SparkContext;
import scala.collection.immutable.Seq;

/** Runs the exchanged stages of one run of a query through Spark's shuffle, and makes its RDDs. */
final class QueryJob implements Shuffle {
  final SparkContext spark;
  final SessionSettings settings;
  final ScanMetricUpdater metricUpdater;
  private final Map<Integer, ByteShuffle> shuffles = new HashMap<>();

  /** The shuffles that the tasks of one stage read, by the stage that wrote them. */
  record Shuffles(Map<Integer, ByteShuffle> byStage) implements Exchange, Serializable {
    @Override
    public Iterator<byte[]> fetch(int stage, Task.Fetch which) {
      return requireNonNull(byStage.get(stage))
          .read(which.from(), which.to(), which.fromTask(), which.toTask());
    }
  }

  QueryJob(SparkContext spark, SessionSettings settings, ScanMetricUpdater metricUpdater) {
    this.spark = spark;
    this.settings = settings;
    this.metricUpdater = metricUpdater;
  }

  @Override
  public Running start(Execution stage) {
    PartitionRows rows = new PartitionRows(stage.partitions());
    spark.register(rows);
    var shuffle = new ByteShuffle(new QueryRdd.Parcels(this, stage, rows), stage.partitions());
    shuffles.put(stage.stage(), shuffle);
    return new Running() {
      @Override
      public Sizes await() {
        shuffle.await();
        return new Sizes(rows.value(), shuffle::bytesByTask);
      }

      @Override
      public void cancel() {
        shuffle.cancel();
      }
    };
  }

  Shuffles shufflesOf(Execution execution) {
    Map<Integer, ByteShuffle> own = new HashMap<>(shuffles);
    own.keySet().retainAll(execution.needs());
    return new Shuffles(own);
  }

  /** What the tasks of a stage read of other RDDs. */
  static Seq<Dependency<?>> dependencies(Execution execution, Shuffles shuffles) {
    Stream<Dependency<?>> inputs =
        execution.inputs().stream()
            .flatMap(
                input ->
                    input instanceof RddRows rdd ? Stream.of(rdd.dependency()) : Stream.empty());
    return ScalaSeqs.seq(
        Stream.concat(inputs, shuffles.byStage.values().stream().map(ByteShuffle::dependency))
            .toList());
  }
}
