package io.colstore.store;

import io.colstore.store.data.arrow.ArrowExport;
import io.colstore.store.data.arrow.ArrowFields;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.read.scan.TableScanner;
import java.io.IOException;
import java.util.List;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.vector.ipc.ArrowReader;
import org.apache.arrow.vector.types.pojo.Schema;

/** Hands a scanner's batches out as Arrow. Closing it closes the scanner. */
final class ArrowScanReader extends ArrowReader {
  private final TableScanner scanner;
  private final List<Field> columns;
  private long bytes;

  ArrowScanReader(TableScanner scanner, List<Field> columns, BufferAllocator allocator) {
    super(allocator);
    this.scanner = scanner;
    this.columns = columns;
  }

  @Override
  public boolean loadNextBatch() throws IOException {
    prepareLoadNextBatch();
    StructVector rows = scanner.next();
    if (rows != null) {
      bytes += rows.bytes();
      loadRecordBatch(ArrowExport.batch(columns, rows, allocator));
    }
    return rows != null;
  }

  @Override
  public long bytesRead() {
    return bytes;
  }

  @Override
  protected void closeReadSource() {
    scanner.close();
  }

  @Override
  protected Schema readSchema() {
    return ArrowFields.schema(columns);
  }
}
