package io.colstore.spark.read.execution;

import io.colstore.engine.physical.InputRows;
import io.colstore.spark.convert.vector.RowCollector;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.vector.StructVector;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.sql.catalyst.InternalRow;

/** An input whose morsels are the partitions of an RDD. */
record RddRows(RddPartitions<InternalRow> rows, List<Field> fields) implements InputRows {
  @Override
  public int morsels() {
    return rows.count();
  }

  @Override
  public Iterator<StructVector> read(int morsel) {
    Iterator<InternalRow> left = rows.compute(morsel);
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
