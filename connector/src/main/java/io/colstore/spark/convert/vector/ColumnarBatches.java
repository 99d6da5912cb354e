package io.colstore.spark.convert.vector;

import io.colstore.store.data.type.Field;
import io.colstore.store.data.vector.StructVector;
import java.util.List;
import org.apache.spark.sql.vectorized.ColumnarBatch;

/** Shows the store's batches to Spark, with no copying. Used by one thread. */
public final class ColumnarBatches {
  private final StoreColumn[] columns;
  private final ColumnarBatch batch;

  public ColumnarBatches(List<Field> fields) {
    columns = StoreColumn.of(fields);
    batch = new ColumnarBatch(columns);
  }

  /** A view of the rows, which holds until they change or this is called again. */
  public ColumnarBatch view(StructVector rows) {
    for (int i = 0; i < columns.length; i++) {
      columns[i].bind(rows.child(i));
    }
    batch.setNumRows(rows.size());
    return batch;
  }
}
