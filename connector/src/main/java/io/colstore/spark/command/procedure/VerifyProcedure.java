package io.colstore.spark.command.procedure;

import io.colstore.spark.read.metadata.DriverRows;
import io.colstore.store.table.Table;
import org.apache.spark.sql.catalyst.InternalRow;

/** {@code CALL verify(table)}. */
final class VerifyProcedure extends TableProcedure {
  VerifyProcedure(TableArgument table) {
    super(table, "verify", "Checks every checksum and invariant, and lists the faults");
  }

  @Override
  DriverRows run(Table table, InternalRow arguments) {
    return DriverRows.of(
        "path STRING, fault STRING",
        table.verify().stream().map(fault -> DriverRows.row(fault.file(), fault.message())));
  }
}
