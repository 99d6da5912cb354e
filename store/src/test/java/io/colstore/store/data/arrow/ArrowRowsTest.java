package io.colstore.store.data.arrow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.store.data.type.Field;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.data.vector.Vector;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.format.column.RowBuffer;
import io.colstore.store.format.definition.TableDefinition;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.memory.RootAllocator;
import org.apache.arrow.vector.ipc.ArrowReader;
import org.apache.arrow.vector.ipc.ArrowStreamReader;
import org.junit.jupiter.api.Test;

class ArrowRowsTest {
  private final List<Field> columns =
      TableDefinition.create(RandomRows.everyType(), Map.of()).schema().columns();

  @Test
  void everyTypeComesBack() {
    for (int count : new int[] {0, 1, 63, 64, 65, 500}) {
      StructVector rows = new RandomRows(count).rows(columns, count);
      ArrowRows.Batch batch = ArrowRows.read(ArrowRows.encode(columns, rows));
      try (RowBuffer decoded = RowBuffer.copyOf(batch.columns(), batch.rows())) {
        assertThat(RandomRows.values(decoded, columns)).isEqualTo(RandomRows.values(rows));
      }
    }
  }

  @Test
  void arrowsOwnReaderSeesTheSameRows() throws IOException {
    StructVector rows = new RandomRows(1).rows(columns, 300);
    try (BufferAllocator allocator = new RootAllocator();
        ArrowReader reader =
            new ArrowStreamReader(
                new ByteArrayInputStream(ArrowRows.encode(columns, rows)), allocator)) {
      assertThat(reader.loadNextBatch()).isTrue();
      Vector read = RandomRows.imported(reader.getVectorSchemaRoot(), columns);
      assertThat(RandomRows.values(read)).isEqualTo(RandomRows.values(rows));
      assertThat(reader.loadNextBatch()).isFalse();
    }
  }

  @Test
  void aCutStreamIsRefused() {
    byte[] arrow = ArrowRows.encode(columns, new RandomRows(2).rows(columns, 50));
    for (int length : new int[] {0, 100, arrow.length - 100}) {
      assertThatThrownBy(() -> ArrowRows.read(Arrays.copyOf(arrow, length)))
          .isInstanceOf(ColstoreException.class);
    }
  }
}
