package io.colstore.spark.write.rowlevel;

import io.colstore.spark.read.scan.ColstoreScanBuilder;
import io.colstore.spark.read.scan.RowIdColumns;
import io.colstore.spark.shim.V2Expressions;
import io.colstore.spark.write.ColstoreWrite;
import io.colstore.spark.write.WriteOperation;
import io.colstore.spark.write.WriteOptions;
import io.colstore.spark.write.WritePlan;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.io.Storage;
import java.util.Arrays;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.spark.sql.catalyst.plans.logical.Command;
import org.apache.spark.sql.connector.expressions.NamedReference;
import org.apache.spark.sql.connector.read.ScanBuilder;
import org.apache.spark.sql.connector.write.DeltaWrite;
import org.apache.spark.sql.connector.write.DeltaWriteBuilder;
import org.apache.spark.sql.connector.write.LogicalWriteInfo;
import org.apache.spark.sql.connector.write.SupportsDelta;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.jspecify.annotations.Nullable;

/** A DELETE, UPDATE or MERGE that runs as a job. Its scan and its commit share one snapshot. */
public final class RowLevelChange implements SupportsDelta {
  private final Storage storage;
  private final StructType schema;
  private final Command command;
  private final Supplier<Snapshot> latest;
  private final Function<Snapshot, TableDefinition> definitions;
  private @Nullable Snapshot snapshot;

  /**
   * @param latest asked once, when the statement is planned
   * @param definitions what the statement makes of that version's definition
   */
  public RowLevelChange(
      Storage storage,
      StructType schema,
      Command command,
      Supplier<Snapshot> latest,
      Function<Snapshot, TableDefinition> definitions) {
    this.definitions = definitions;
    this.storage = storage;
    this.schema = schema;
    this.command = command;
    this.latest = latest;
  }

  private Snapshot snapshot() {
    if (snapshot == null) {
      snapshot = latest.get();
    }
    return snapshot;
  }

  @Override
  public Command command() {
    return command;
  }

  @Override
  public String description() {
    return "colstore " + command;
  }

  @Override
  public NamedReference[] rowId() {
    return Arrays.stream(RowIdColumns.columns())
        .map(column -> V2Expressions.column(unused(column.name())))
        .toArray(NamedReference[]::new);
  }

  /** Spark renames a metadata column in this way when the table has a column of its name. */
  private String unused(String name) {
    boolean exact = SQLConf.get().caseSensitiveAnalysis();
    return Arrays.stream(schema.fieldNames())
            .anyMatch(exact ? name::equals : name::equalsIgnoreCase)
        ? unused("_" + name)
        : name;
  }

  @Override
  public ScanBuilder newScanBuilder(CaseInsensitiveStringMap options) {
    return ColstoreScanBuilder.forChange(
        storage, snapshot().as(definitions.apply(snapshot())), schema);
  }

  @Override
  public DeltaWriteBuilder newWriteBuilder(LogicalWriteInfo info) {
    return new DeltaWriteBuilder() {
      @Override
      public DeltaWrite build() {
        WriteOptions options = WriteOptions.of(info.options());
        options.scope().checkUnused(command.name());
        TableDefinition definition = definitions.apply(snapshot());
        options.checkAgainst(definition, storage.location());
        WriteOperation operation = WriteOperation.valueOf(command.name());
        return new ColstoreWrite(
            new WritePlan(storage, snapshot(), definition, operation, options), info);
      }
    };
  }
}
