package io.colstore.spark.command.procedure;

import io.colstore.spark.read.metadata.DriverRows;
import io.colstore.spark.session.SessionSettings;
import io.colstore.spark.write.maintenance.MergeJobRunner;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.io.Storage;
import io.colstore.store.table.Table;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.connector.catalog.DefaultValue;
import org.apache.spark.sql.connector.catalog.procedures.BoundProcedure;
import org.apache.spark.sql.connector.catalog.procedures.ProcedureParameter;
import org.apache.spark.sql.connector.catalog.procedures.UnboundProcedure;
import org.apache.spark.sql.connector.read.Scan;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/** A procedure whose first argument, {@code table}, is the name or the path of a table. */
abstract class TableProcedure implements UnboundProcedure, BoundProcedure {
  private final TableArgument table;
  private final String name;
  private final String description;
  private final ProcedureParameter[] parameters;

  TableProcedure(
      TableArgument table, String name, String description, ProcedureParameter.Builder... others) {
    this.table = table;
    this.name = name;
    this.description = description;
    parameters =
        Stream.concat(
                Stream.of(ProcedureParameter.in("table", DataTypes.StringType)), Stream.of(others))
            .map(ProcedureParameter.Builder::build)
            .toArray(ProcedureParameter[]::new);
  }

  /** Does the work, and says what it did. The procedure's own arguments are those from 1 on. */
  abstract DriverRows run(Table table, InternalRow arguments);

  @Override
  public final Iterator<Scan> call(InternalRow arguments) {
    for (int i = 0; i < parameters.length; i++) {
      DefaultValue fallback = parameters[i].defaultValue();
      if (arguments.isNullAt(i) && (fallback == null || !"NULL".equals(fallback.getSql()))) {
        throw new ColstoreException(
            "The argument `%s` of the procedure %s cannot be NULL."
                .formatted(parameters[i].name(), name));
      }
    }
    SessionSettings.current().limitMemory();
    Storage storage = table.storageOf(arguments.getString(0));
    return List.<Scan>of(run(MergeJobRunner.table(storage), arguments)).iterator();
  }

  @Override
  public final BoundProcedure bind(StructType arguments) {
    return this;
  }

  @Override
  public final String name() {
    return name;
  }

  @Override
  public final String description() {
    return description;
  }

  @Override
  public final ProcedureParameter[] parameters() {
    return parameters.clone();
  }

  @Override
  public final boolean isDeterministic() {
    return false;
  }
}
