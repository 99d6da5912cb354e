package io.colstore.spark.command.procedure;

import io.colstore.spark.read.metadata.DriverRows;
import io.colstore.store.maintenance.merge.MergeGoal;
import io.colstore.store.maintenance.merge.MergeReport;
import io.colstore.store.table.Table;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.connector.catalog.procedures.ProcedureParameter;
import org.apache.spark.sql.types.DataTypes;

/** {@code CALL merge(table, full)}. */
final class MergeProcedure extends TableProcedure {
  MergeProcedure(TableArgument table) {
    super(
        table,
        "merge",
        "Folds the delta into main and tidies the runs; full leaves one run and no deleted rows",
        ProcedureParameter.in("full", DataTypes.BooleanType).defaultValue("false"));
  }

  @Override
  DriverRows run(Table table, InternalRow arguments) {
    MergeReport done = table.merge(arguments.getBoolean(1) ? MergeGoal.FULL : MergeGoal.TIDY);
    return DriverRows.of(
        "commits BIGINT, delta_rows BIGINT, segments_read BIGINT, segments_written BIGINT, rows_written BIGINT",
        Stream.of(
            DriverRows.row(
                done.commits(),
                done.deltaRows(),
                done.segmentsRead(),
                done.segmentsWritten(),
                done.rowsWritten())));
  }
}
