package io.colstore.it.bench;

import io.colstore.store.ColstoreTable;
import io.colstore.store.io.LocalStorage;
import io.colstore.store.table.Table;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.LongBinaryOperator;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.memory.RootAllocator;
import org.apache.arrow.vector.BigIntVector;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.arrow.vector.types.pojo.ArrowType;
import org.apache.arrow.vector.types.pojo.Field;
import org.apache.arrow.vector.types.pojo.Schema;

/** Arrow batches of BIGINT columns, for the benchmarks that write through the Java API. */
record LongRows(List<String> names) {
  Schema schema() {
    return new Schema(
        names.stream().map(name -> Field.nullable(name, new ArrowType.Int(64, true))).toList());
  }

  ColstoreTable create(String path, Map<String, String> properties) {
    return ColstoreTable.create(Path.of(path), schema(), properties);
  }

  /** Hands a batch to a writer. {@code values} gives the value of a row and a column. */
  void write(int rows, LongBinaryOperator values, Consumer<VectorSchemaRoot> writer) {
    try (BufferAllocator allocator = new RootAllocator();
        VectorSchemaRoot batch = VectorSchemaRoot.create(schema(), allocator)) {
      for (int column = 0; column < names.size(); column++) {
        BigIntVector vector = (BigIntVector) batch.getVector(column);
        vector.allocateNew(rows);
        for (int row = 0; row < rows; row++) {
          vector.set(row, values.applyAsLong(row, column));
        }
      }
      batch.setRowCount(rows);
      writer.accept(batch);
    }
  }

  /** A number below a bound that looks random and follows from a seed. */
  static long scatter(long seed, long bound) {
    return new SplittableRandom(seed).nextLong(bound);
  }

  /** The store's own view of a table, for what the public API does not show. */
  static Table internal(String path) {
    return Table.at(new LocalStorage(Path.of(path)));
  }
}
