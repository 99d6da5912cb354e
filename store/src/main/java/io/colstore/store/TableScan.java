package io.colstore.store;

import io.colstore.memory.Kernels;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Schema;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.read.scan.ScanPlan;
import io.colstore.store.read.scan.ScanTask;
import io.colstore.store.read.scan.TableScanner;
import io.colstore.store.table.Table;
import java.util.List;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.vector.ipc.ArrowReader;
import org.jspecify.annotations.Nullable;

/** What to read from a table. It never changes: each method returns a new scan. */
public final class TableScan {
  private final Table table;
  private final @Nullable List<String> columns;
  private final Where rows;
  private final @Nullable Long version;

  TableScan(Table table, @Nullable List<String> columns, Where rows, @Nullable Long version) {
    this.table = table;
    this.columns = columns;
    this.rows = rows;
    this.version = version;
  }

  /** Returns only these columns, in this order. */
  public TableScan columns(String... names) {
    return new TableScan(table, List.of(names), rows, version);
  }

  /** Returns only the rows that match this, and any condition given before. */
  public TableScan where(Where condition) {
    return new TableScan(table, columns, Where.and(rows, condition), version);
  }

  /** Reads a version that is still retained, with the columns that it had. */
  public TableScan version(long number) {
    return new TableScan(table, columns, rows, number);
  }

  /**
   * Starts reading one snapshot, in no set order. The reader is for one thread, and the caller
   * closes it.
   *
   * @param allocator where the reader's batches lie
   */
  public ArrowReader read(BufferAllocator allocator) {
    Snapshot snapshot = version == null ? table.latest() : table.at(version);
    Schema schema = snapshot.definition().schema();
    List<Field> fields =
        columns == null
            ? schema.columns()
            : columns.stream().map(name -> schema.column(name, "the scan")).toList();
    ScanTask task = ScanPlan.of(snapshot, rows.bind(schema).whenTrue()).task();
    return new ArrowScanReader(
        new TableScanner(table.storage(), task, fields, Kernels.of(true)), fields, allocator);
  }
}
