package io.colstore.spark.shim;

import java.util.Map;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.catalyst.catalog.CatalogTable;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.execution.command.SaveAsV1TableCommand;
import org.jspecify.annotations.Nullable;

/** A {@code saveAsTable} in overwrite mode that Spark leaves to its V1 sources. */
public final class V1Overwrite {
  private final SaveAsV1TableCommand command;

  private V1Overwrite(SaveAsV1TableCommand command) {
    this.command = command;
  }

  /** Null for any other plan. */
  public static @Nullable V1Overwrite of(LogicalPlan plan) {
    return plan instanceof SaveAsV1TableCommand save && save.mode() == SaveMode.Overwrite
        ? new V1Overwrite(save)
        : null;
  }

  public CatalogTable table() {
    return command.tableDesc();
  }

  public LogicalPlan query() {
    return command.query();
  }

  /** The same command for another table. */
  public LogicalPlan into(CatalogTable table) {
    return ScalaCalls.copy(command, Map.of("tableDesc", table));
  }
}
