package io.colstore.spark.command.procedure;

import io.colstore.spark.convert.filter.FilterBounds;
import io.colstore.spark.read.metadata.DriverRows;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.read.scan.RowEstimate;
import io.colstore.store.table.Table;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.connector.catalog.procedures.ProcedureParameter;
import org.apache.spark.sql.types.DataTypes;

/** {@code CALL estimate(table, filter)}. */
final class EstimateProcedure extends TableProcedure {
  EstimateProcedure(TableArgument table) {
    super(
        table,
        "estimate",
        "Bounds the number of rows that match a filter, from statistics alone",
        ProcedureParameter.in("filter", DataTypes.StringType).defaultValue("'true'"));
  }

  @Override
  DriverRows run(Table table, InternalRow arguments) {
    Snapshot snapshot = table.latest();
    FilterBounds bounds = FilterBounds.of(arguments.getString(1), snapshot.definition().schema());
    RowEstimate wide = RowEstimate.of(table.storage(), snapshot, bounds.possibly());
    RowEstimate narrow =
        bounds.surely().equals(bounds.possibly())
            ? wide
            : RowEstimate.of(table.storage(), snapshot, bounds.surely());
    return DriverRows.of(
        "min_rows BIGINT, max_rows BIGINT",
        Stream.of(DriverRows.row(narrow.minRows(), wide.maxRows())));
  }
}
