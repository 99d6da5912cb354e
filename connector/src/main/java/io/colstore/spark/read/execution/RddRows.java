package io.colstore.spark.read.execution;

import io.colstore.engine.physical.InputRows;
import io.colstore.spark.convert.ScalaSeqs;
import io.colstore.spark.convert.vector.RowCollector;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.vector.StructVector;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.Dependency;
import org.apache.spark.NarrowDependency;
import org.apache.spark.Partition;
import org.apache.spark.TaskContext;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import scala.collection.immutable.Seq;
import scala.jdk.javaapi.CollectionConverters;

/** An input whose morsels are the partitions of an RDD, of which any task may compute any. */
record RddRows(RDD<InternalRow> rdd, List<Partition> partitions, List<Field> fields)
    implements InputRows {
  RddRows(RDD<InternalRow> rdd, List<Field> fields) {
    this(rdd, List.of(rdd.partitions()), fields);
  }

  /**
   * Makes Spark run the shuffles below it first, and again if they are lost. It ties no task to a
   * place.
   */
  Dependency<?> dependency() {
    return new Anywhere(rdd);
  }

  private static final class Anywhere extends NarrowDependency<InternalRow> {
    private static final long serialVersionUID = 1;

    Anywhere(RDD<InternalRow> parent) {
      super(parent);
    }

    @Override
    public Seq<Object> getParents(int partition) {
      return ScalaSeqs.seq(List.of());
    }
  }

  @Override
  public int morsels() {
    return partitions.size();
  }

  @Override
  public Iterator<StructVector> read(int morsel) {
    Iterator<InternalRow> left =
        CollectionConverters.asJava(rdd.iterator(partitions.get(morsel), TaskContext.get()));
    RowCollector collector = new RowCollector(fields);
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        return left.hasNext();
      }

      @Override
      public StructVector next() {
        collector.clear();
        do {
          collector.add(left.next());
        } while (!collector.isFull() && left.hasNext());
        return collector.rows();
      }
    };
  }
}
