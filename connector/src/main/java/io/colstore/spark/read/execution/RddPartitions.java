package io.colstore.spark.read.execution;

import io.colstore.spark.convert.ScalaSeqs;
import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.Dependency;
import org.apache.spark.NarrowDependency;
import org.apache.spark.Partition;
import org.apache.spark.TaskContext;
import org.apache.spark.rdd.RDD;
import scala.collection.immutable.Seq;
import scala.jdk.javaapi.CollectionConverters;

/** The partitions of an RDD, of which any task may compute any. */
final class RddPartitions<T> implements Serializable {
  private static final long serialVersionUID = 1;

  private final RDD<T> rdd;
  private final Partition[] partitions;

  RddPartitions(RDD<T> rdd) {
    this.rdd = rdd;
    partitions = rdd.partitions();
  }

  int count() {
    return partitions.length;
  }

  /** Only for a task whose RDD has the {@link #dependency}. */
  Iterator<T> compute(int index) {
    return CollectionConverters.asJava(rdd.iterator(partitions[index], TaskContext.get()));
  }

  /**
   * Makes Spark run the shuffles below it first, and again if they are lost. It ties no task to a
   * place.
   */
  Dependency<?> dependency() {
    return new Anywhere<>(rdd);
  }

  private static final class Anywhere<T> extends NarrowDependency<T> {
    private static final long serialVersionUID = 1;

    Anywhere(RDD<T> parent) {
      super(parent);
    }

    @Override
    public Seq<Object> getParents(int partition) {
      return ScalaSeqs.seq(List.of());
    }
  }
}
