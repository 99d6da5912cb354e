package io.colstore.spark.read.metadata;

import io.colstore.store.format.log.Commit;
import io.colstore.store.table.Table;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.InternalRow;

/** The metadata table {@code history}: a row for each retained commit. */
final class HistoryRows {
  static final String COLUMNS =
      "version BIGINT, timestamp TIMESTAMP_LTZ, operation STRING, rows_added BIGINT, rows_deleted BIGINT, user_metadata STRING";

  private HistoryRows() {}

  static Stream<InternalRow> of(Table table) {
    return table.history(HistoryRows::row).stream();
  }

  private static InternalRow row(Commit commit) {
    Commit.Header header = commit.header();
    return DriverRows.row(
        header.version(),
        header.micros(),
        header.operation(),
        header.rowsAdded(),
        header.rowsDeleted(),
        commit.userMetadata());
  }
}
