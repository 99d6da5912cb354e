package io.colstore.spark.command.procedure;

import io.colstore.spark.read.metadata.DriverRows;
import io.colstore.spark.session.CachedQueries;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.table.Table;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.connector.catalog.procedures.ProcedureParameter;
import org.apache.spark.sql.types.DataTypes;

/** {@code CALL restore(table, version)}. */
final class RestoreProcedure extends TableProcedure {
  RestoreProcedure(TableArgument table) {
    super(
        table,
        "restore",
        "Makes an old version current, as a new commit",
        ProcedureParameter.in("version", DataTypes.LongType));
  }

  @Override
  DriverRows run(Table table, InternalRow arguments) {
    long version = arguments.getLong(1);
    Snapshot result = table.restore(version);
    CachedQueries.refresh(SparkSession.active(), table.storage());
    return DriverRows.of(
        "restored_version BIGINT, version BIGINT, rows BIGINT",
        Stream.of(DriverRows.row(version, result.version(), result.liveRows())));
  }
}
