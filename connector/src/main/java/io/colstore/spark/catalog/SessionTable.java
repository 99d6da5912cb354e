package io.colstore.spark.catalog;

import io.colstore.spark.catalog.table.SparkTable;
import io.colstore.spark.catalog.table.TableDescription;
import io.colstore.spark.read.scan.SessionRules;
import io.colstore.spark.shim.V2Expressions;
import io.colstore.spark.write.WriteOptions;
import io.colstore.spark.write.WritePlanner;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.io.Storage;
import java.util.Arrays;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.connector.catalog.constraints.Constraint;
import org.jspecify.annotations.Nullable;

/**
 * A table of Spark's default catalog. It tells Spark no version, which would have it ask the
 * metastore again for each query.
 */
public final class SessionTable extends SparkTable {
  private final long loadedVersion;
  private final Constraint[] constraints;
  private final @Nullable String overwriteMode;

  /** {@code overwriteMode} is one that only the catalog's entry has. */
  SessionTable(
      Storage storage,
      TableDescription shape,
      long loadedVersion,
      @Nullable String overwriteMode,
      Constraint... constraints) {
    super(storage, shape, null, true);
    this.loadedVersion = loadedVersion;
    this.overwriteMode = overwriteMode;
    this.constraints = constraints;
  }

  /** Spark would test them in a write, whose tasks do so already, so only DDL is shown them. */
  public SessionTable withConstraints() {
    TableDefinition table = shape().definition();
    return table == null
        ? this
        : new SessionTable(
            storage(), shape(), loadedVersion, overwriteMode, ConstraintTranslator.of(table));
  }

  @Override
  public Constraint[] constraints() {
    return constraints.clone();
  }

  /** No query of this object reads an earlier one. */
  public long loadedVersion() {
    return loadedVersion;
  }

  /**
   * Whether its partitioning has {@code bucket} or {@code days}, which the default catalog lacks.
   */
  public boolean hasPartitionFunctions() {
    return Arrays.stream(partitioning()).anyMatch(V2Expressions::isBucketOrDays);
  }

  /** The extension gives such a scan a catalog that has them. */
  @Override
  protected boolean canReportPartitions() {
    return !hasPartitionFunctions() || SessionRules.isExtended(SparkSession.active());
  }

  @Override
  public WritePlanner planner(WriteOptions options) {
    return super.planner(options.with(options.scope().withEntry(overwriteMode)));
  }
}
