package io.colstore.spark.read.metadata;

import io.colstore.store.io.Storage;
import io.colstore.store.table.Table;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.connector.catalog.CatalogV2Util;
import org.apache.spark.sql.connector.catalog.Column;
import org.apache.spark.sql.connector.catalog.SupportsRead;
import org.apache.spark.sql.connector.catalog.TableCapability;
import org.apache.spark.sql.connector.read.ScanBuilder;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.jspecify.annotations.Nullable;

/** A table about a table. Its rows are worked out on the driver, for each query anew. */
public final class MetadataTable implements SupportsRead {
  private record Kind(String columns, Function<Table, Stream<InternalRow>> rows) {}

  private static final Map<String, Kind> KINDS =
      Map.of(
          "history", new Kind(HistoryRows.COLUMNS, HistoryRows::of),
          "segments", new Kind(SegmentRows.COLUMNS, SegmentRows::of),
          "columns", new Kind(ColumnRows.COLUMNS, ColumnRows::of));

  private final Storage storage;
  private final String name;
  private final Kind kind;

  private MetadataTable(Storage storage, String name, Kind kind) {
    this.storage = storage;
    this.name = name;
    this.kind = kind;
  }

  public static boolean isKind(String name) {
    return KINDS.containsKey(name.toLowerCase(Locale.ROOT));
  }

  /** The metadata table of this name, or null if there is no such kind. */
  public static @Nullable MetadataTable find(Storage storage, String name) {
    Kind kind = KINDS.get(name.toLowerCase(Locale.ROOT));
    return kind == null ? null : new MetadataTable(storage, name, kind);
  }

  /** The files of the table that it is about. */
  public Storage storage() {
    return storage;
  }

  @Override
  public String name() {
    return storage.location() + "." + name;
  }

  @Override
  public Column[] columns() {
    return CatalogV2Util.structTypeToV2Columns(StructType.fromDDL(kind.columns), false);
  }

  @Override
  public Set<TableCapability> capabilities() {
    return Set.of(TableCapability.BATCH_READ);
  }

  @Override
  public ScanBuilder newScanBuilder(CaseInsensitiveStringMap options) {
    return () -> DriverRows.of(kind.columns, kind.rows.apply(Table.at(storage)));
  }
}
