package io.colstore.spark.metadata;

import io.colstore.store.table.Table;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.InternalRow;

/** The metadata table {@code history}: a row for each retained commit. */
final class HistoryRows {
  static final String COLUMNS =
      "version BIGINT, timestamp TIMESTAMP_LTZ, operation STRING, rows_added BIGINT, rows_deleted BIGINT";

  private HistoryRows() {}

  static Stream<InternalRow> of(Table table) {
    return table.history().stream()
        .map(
            commit ->
                Listing.row(
                    commit.version(),
                    commit.micros(),
                    commit.operation(),
                    commit.rowsAdded(),
                    commit.rowsDeleted()));
  }
}
