package io.colstore.store.data.arrow;

import io.colstore.store.data.type.Field;
import io.colstore.store.data.vector.RowSizeLimits;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.error.ColstoreException;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.function.IntToLongFunction;
import org.apache.arrow.vector.FieldVector;
import org.apache.arrow.vector.VectorSchemaRoot;

/** Copies a user's Arrow batch into a table's columns, matching fields by name. */
public final class ArrowImport {
  /** So that a batch of any size needs little heap, and no column outgrows an array. */
  private static final long PIECE_BYTES = 4 << 20;

  private ArrowImport() {}

  /**
   * Hands over the batch's rows piece by piece, with a child for each of the columns. Each piece
   * overwrites the one before. It leaves the batch as it is.
   */
  public static void copy(
      VectorSchemaRoot batch, List<Field> columns, Consumer<StructVector> pieces) {
    int count = batch.getRowCount();
    for (FieldVector vector : batch.getFieldVectors()) {
      if (vector.getValueCount() < count) {
        throw new ColstoreException(
            "The column `"
                + vector.getName()
                + "` has "
                + vector.getValueCount()
                + " values, in a batch of "
                + count
                + " rows.");
      }
    }
    StructVector rows = new StructVector(columns);
    Map<Integer, FieldVector> vectors = FieldImport.byName(batch.getFieldVectors(), columns, "");
    List<IntConsumer> copiers = FieldImport.copiers(vectors, columns, "", rows);
    List<IntToLongFunction> sizes =
        columns.stream().map(column -> ArrowSizes.of(vectors.get(column.id()))).toList();
    IntToLongFunction rowSize = ArrowSizes.sum(sizes);
    for (int from = 0, to = 0; from < count; from = to) {
      long bytes = 0;
      while (to < count && bytes < PIECE_BYTES) {
        bytes += rowSize.applyAsLong(to++);
      }
      // Only the last row of a piece can be a large one.
      int last = to - 1;
      RowSizeLimits.check(columns, column -> sizes.get(column).applyAsLong(last));
      for (IntConsumer column : copiers) {
        for (int row = from; row < to; row++) {
          column.accept(row);
        }
      }
      rows.extend(to - from);
      pieces.accept(rows);
      rows.clear();
    }
  }
}
