package io.colstore.spark.catalog.table;

import io.colstore.spark.session.QuerySnapshots;
import io.colstore.spark.session.StatementOptions;
import io.colstore.spark.shim.WriterCall;
import io.colstore.spark.write.DataFrameTarget;
import io.colstore.spark.write.WriteOptions;
import io.colstore.spark.write.WritePlan;
import io.colstore.spark.write.WritePlanner;
import io.colstore.spark.write.WriteTarget;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.format.log.Snapshot;
import java.util.HashMap;
import java.util.Map;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.connector.catalog.Table;
import org.apache.spark.sql.connector.expressions.Transform;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;

/** Obeys the options of a {@code DataFrameWriter} that Spark drops, or passes on too late. */
public final class DataFrameWriterOptions {
  private DataFrameWriterOptions() {}

  /** The options of a write: those that Spark passes, and those of a writer's call of this kind. */
  public static WriteOptions of(CaseInsensitiveStringMap passed, WriterCall.Kind kind) {
    WriterCall call = WriterCall.current();
    Map<String, String> all = new HashMap<>(passed.asCaseSensitiveMap());
    if (call != null && call.kind() == kind && call.request() != null) {
      all.putAll(call.request().options());
    }
    return WriteOptions.of(new StatementOptions(all));
  }

  /** Refuses an overwrite that could wipe partitions against an option that cannot be seen. */
  static void checkVisible(Snapshot base, String table) {
    WriterCall call = WriterCall.current();
    if (call != null
        && call.kind() == WriterCall.Kind.INSERT_INTO
        && call.request() == null
        && !base.definition().keys().partitions().isEmpty()) {
      throw new ColstoreException(
          "Spark hides the options of this insertInto from %s. Start Java with --add-opens=java.base/java.lang=ALL-UNNAMED, as spark-submit does, or use INSERT OVERWRITE."
              .formatted(table));
    }
  }

  /**
   * What a catalog should hand to Spark for a table. Spark matches a DataFrame's columns before the
   * table sees the options, so a writer whose columns need fitting is given another target.
   */
  public static Table target(SparkTable table) {
    WriterCall call = WriterCall.current();
    WriterCall.Request request = call == null ? null : call.request();
    if (call == null || request == null || !call.isLoadingTarget()) {
      return table;
    }
    WriteOptions options = WriteOptions.of(new StatementOptions(request.options()));
    if (call.kind() == WriterCall.Kind.INSERT_INTO && options.changesColumns()) {
      return new WriteTarget(insertion(table.planner(options), request));
    }
    boolean fits = !options.changesColumns() && table.shape().hasColumns(request.schema());
    return call.kind() == WriterCall.Kind.SAVE_AS_TABLE
            && request.mode() == SaveMode.Append
            && !fits
        ? new Appended(table, options)
        : table;
  }

  private static WritePlan insertion(WritePlanner table, WriterCall.Request request) {
    Snapshot base = QuerySnapshots.latest(table.storage());
    return request.mode() == SaveMode.Overwrite
        ? table.overwrite(base, request.schema(), false, table.replacesAll(base))
        : table.append(base, request.schema(), false);
  }

  /** The target of {@code saveAsTable} in append mode. */
  private static final class Appended extends DataFrameTarget {
    private final SparkTable table;
    private final WriteOptions options;

    Appended(SparkTable table, WriteOptions options) {
      this.table = table;
      this.options = options;
    }

    @Override
    protected WritePlan writePlan(WriteOptions passed, StructType given) {
      return table.planner(options).append(QuerySnapshots.latest(table.storage()), given, true);
    }

    @Override
    public String name() {
      return table.name();
    }

    @Override
    public org.apache.spark.sql.connector.catalog.Column[] columns() {
      return table.columns();
    }

    @Override
    public Transform[] partitioning() {
      return table.partitioning();
    }
  }
}
