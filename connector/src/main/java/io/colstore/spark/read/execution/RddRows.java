package io.colstore.spark.read.execution;
import org.apache.spark.rdd.RDD;
import io.colstore.engine.physical.InputRows;
import io.colstore.store.data.vector.StructVector;
import org.apache.spark.Partition;
import org.jspecify.annotations.Nullable;
import io.colstore.engine.batch.MaterializedRows;
import io.colstore.store.data.type.Field;
import java.util.List;
import io.colstore.spark.convert.vector.RowCollector;
import java.util.function.Supplier;
import io.colstore.spark.convert.ScalaSeqs;
import org.apache.spark.Dependency;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.catalyst.InternalRow;
import scala.collection.immutable.Seq;

import org.apache.spark.NarrowDependency;
import java.util.Iterator;

/** An input whose morsels are the partitions of an RDD. Any task may compute any of them. */
final class RddRows implements InputRows {
  private static final long serialVersionUID = 1;

  private final RDD<InternalRow> rows;
  private final Partition[] partitions;
  private final Field[] fields;

  RddRows(RDD<InternalRow> rows, List<Field> fields) {
    this.rows = rows;
    partitions = rows.partitions();
    this.fields = fields.toArray(Field[]::new);
  }

  /** Makes Spark run the shuffles below a cached input first. It ties no task to a place. */
  Dependency<?> dependency() {
    return new Anywhere(rows);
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
    return partitions.length;
  }

  @Override
  public Iterator<StructVector> read(int morsel) {
    var left = rows.iterator(partitions[morsel], TaskContext.get());
    RowCollector collector = new RowCollector(List.of(fields));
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
