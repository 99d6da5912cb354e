package io.colstore.spark.command.procedure;

import io.colstore.spark.read.metadata.DriverRows;
import io.colstore.spark.write.maintenance.CacheCleanup;
import io.colstore.store.format.definition.Durations;
import io.colstore.store.maintenance.vacuum.Vacuum;
import io.colstore.store.table.Table;
import java.time.Duration;
import java.util.List;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.connector.catalog.procedures.ProcedureParameter;
import org.apache.spark.sql.types.DataTypes;

/** {@code CALL vacuum(table, retention, dry_run)}. */
final class VacuumProcedure extends TableProcedure {
  VacuumProcedure(TableArgument table) {
    super(
        table,
        "vacuum",
        "Removes the files that no retained version needs",
        ProcedureParameter.in("retention", DataTypes.StringType)
            .defaultValue("NULL")
            .comment("By default, the table's"),
        ProcedureParameter.in("dry_run", DataTypes.BooleanType).defaultValue("false"));
  }

  @Override
  DriverRows run(Table table, InternalRow arguments) {
    Duration retention =
        arguments.isNullAt(1)
            ? table.latest().definition().retention()
            : Durations.parse(arguments.getString(1), "retention");
    boolean dryRun = arguments.getBoolean(2);
    List<Vacuum.Removed> removed = table.vacuum(retention, dryRun);
    if (retention.isZero() && !dryRun) {
      CacheCleanup.run(table.storage());
    }
    return DriverRows.of(
        "path STRING, bytes BIGINT",
        removed.stream()
            .map(file -> DriverRows.row(table.storage().describe(file.name()), file.bytes())));
  }
}
