package io.colstore.it.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.colstore.store.TableScan;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.memory.RootAllocator;
import org.apache.arrow.vector.BigIntVector;
import org.apache.arrow.vector.DateDayVector;
import org.apache.arrow.vector.DecimalVector;
import org.apache.arrow.vector.FieldVector;
import org.apache.arrow.vector.IntVector;
import org.apache.arrow.vector.VarCharVector;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.arrow.vector.ipc.ArrowReader;
import org.apache.arrow.vector.util.Text;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;

/** Between Spark's rows and Arrow batches, for the types of TPC-H. */
final class ArrowBatches {
  private ArrowBatches() {}

  static void fill(VectorSchemaRoot batch, List<Row> rows) {
    for (int column = 0; column < batch.getFieldVectors().size(); column++) {
      batch.getVector(column).setInitialCapacity(rows.size());
      for (int row = 0; row < rows.size(); row++) {
        Object value = rows.get(row).get(column);
        switch (batch.getVector(column)) {
          case BigIntVector longs -> longs.setSafe(row, (long) value);
          case IntVector ints -> ints.setSafe(row, (int) value);
          case DecimalVector decimals -> decimals.setSafe(row, (BigDecimal) value);
          case DateDayVector dates -> dates.setSafe(row, (int) ((LocalDate) value).toEpochDay());
          case FieldVector strings ->
              ((VarCharVector) strings).setSafe(row, ((String) value).getBytes(UTF_8));
        }
      }
    }
    batch.setRowCount(rows.size());
  }

  /** Runs a scan, and makes a Java object of every value. */
  static List<Row> read(TableScan scan) {
    List<Row> rows = new ArrayList<>();
    try (BufferAllocator allocator = new RootAllocator();
        ArrowReader reader = scan.read(allocator)) {
      while (reader.loadNextBatch()) {
        VectorSchemaRoot batch = reader.getVectorSchemaRoot();
        IntStream.range(0, batch.getRowCount())
            .forEach(
                row ->
                    rows.add(
                        RowFactory.create(
                            batch.getFieldVectors().stream()
                                .map(vector -> value(vector, row))
                                .toArray())));
      }
      return rows;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Object value(FieldVector vector, int row) {
    Object value = vector.getObject(row);
    return vector instanceof DateDayVector
        ? LocalDate.ofEpochDay((int) value)
        : value instanceof Text ? value.toString() : value;
  }
}
