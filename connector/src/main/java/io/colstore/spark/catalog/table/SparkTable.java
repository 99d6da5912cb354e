package io.colstore.spark.catalog.table;

import static java.util.Objects.requireNonNull;

import io.colstore.spark.pushdown.PlannerRules;
import io.colstore.spark.read.scan.ColstoreScanBuilder;
import io.colstore.spark.read.scan.RowIdColumns;
import io.colstore.spark.session.CachedQueries;
import io.colstore.spark.session.QuerySnapshots;
import io.colstore.spark.session.RefusedOptions;
import io.colstore.spark.session.RequiredExtension;
import io.colstore.spark.session.SessionSettings;
import io.colstore.spark.session.StatementOptions;
import io.colstore.spark.session.StorageLocations;
import io.colstore.spark.session.TimeTravel;
import io.colstore.spark.shim.GroupFilters;
import io.colstore.spark.shim.WriterCall;
import io.colstore.spark.write.ColstoreWriteBuilder;
import io.colstore.spark.write.StreamWrite;
import io.colstore.spark.write.WriteOptions;
import io.colstore.spark.write.WritePlan;
import io.colstore.spark.write.WritePlanner;
import io.colstore.spark.write.maintenance.MergeJobRunner;
import io.colstore.spark.write.rowlevel.DriverDelete;
import io.colstore.spark.write.rowlevel.RowLevelChange;
import io.colstore.spark.write.schema.ColumnChanges;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.io.Storage;
import io.colstore.store.table.Table;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.connector.catalog.MetadataColumn;
import org.apache.spark.sql.connector.catalog.SupportsDeleteV2;
import org.apache.spark.sql.connector.catalog.SupportsMetadataColumns;
import org.apache.spark.sql.connector.catalog.SupportsRead;
import org.apache.spark.sql.connector.catalog.SupportsRowLevelOperations;
import org.apache.spark.sql.connector.catalog.SupportsSchemaEvolution;
import org.apache.spark.sql.connector.catalog.SupportsWrite;
import org.apache.spark.sql.connector.catalog.TableCapability;
import org.apache.spark.sql.connector.catalog.TableChange;
import org.apache.spark.sql.connector.expressions.Transform;
import org.apache.spark.sql.connector.expressions.filter.AlwaysTrue;
import org.apache.spark.sql.connector.expressions.filter.Predicate;
import org.apache.spark.sql.connector.read.ScanBuilder;
import org.apache.spark.sql.connector.write.LogicalWriteInfo;
import org.apache.spark.sql.connector.write.RowLevelOperation;
import org.apache.spark.sql.connector.write.RowLevelOperationBuilder;
import org.apache.spark.sql.connector.write.RowLevelOperationInfo;
import org.apache.spark.sql.connector.write.WriteBuilder;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.jspecify.annotations.Nullable;

/**
 * A table as a statement saw it when Spark analysed it. A DataFrame keeps this object, so each
 * query looks up the rows anew, and checks that the columns still fit.
 */
public class SparkTable
    implements SupportsRead,
        SupportsWrite,
        SupportsDeleteV2,
        SupportsRowLevelOperations,
        SupportsMetadataColumns,
        SupportsSchemaEvolution,
        IndexCommands,
        CachedQueries.Source {
  private final Storage storage;
  private final TableDescription shape;
  private final @Nullable Snapshot pinned;
  private final boolean inCatalog;

  protected SparkTable(
      Storage storage, TableDescription shape, @Nullable Snapshot pinned, boolean inCatalog) {
    this.storage = storage;
    this.shape = shape;
    this.pinned = pinned;
    this.inCatalog = inCatalog;
  }

  /**
   * A table named by its path, which need not exist yet. It declares only V1 writes, since Spark
   * refuses the save modes that create a table to a source that declares V2 writes.
   */
  public static SparkTable atPath(Storage storage, TableDescription shape) {
    return new SparkTable(storage, shape, null, false);
  }

  /** One version of a table, which can only be read. */
  public static SparkTable asOf(Storage storage, TableDescription shape, Snapshot version) {
    return new SparkTable(storage, shape, version, false);
  }

  /** The same, with the columns that it had. */
  public static SparkTable asOf(Storage storage, Snapshot version) {
    return asOf(storage, TableDescription.of(version.definition()), version);
  }

  public final TableDescription shape() {
    return shape;
  }

  /** The definition under which a statement reads and writes a version. */
  protected TableDefinition definitionAt(Snapshot version) {
    return version.definition();
  }

  /** How to write to the table with some options. */
  public WritePlanner planner(WriteOptions options) {
    return new WritePlanner(storage, options);
  }

  @Override
  public Storage storage() {
    return storage;
  }

  @Override
  public String name() {
    return storage.location();
  }

  @Override
  @SuppressWarnings("deprecation") // Spark derives the columns from it, with their defaults.
  public StructType schema() {
    return shape.schema();
  }

  @Override
  public Transform[] partitioning() {
    return shape.layout();
  }

  @Override
  public Map<String, String> properties() {
    return shape.properties();
  }

  @Override
  public Set<TableCapability> capabilities() {
    if (pinned != null) {
      return Set.of(TableCapability.BATCH_READ, TableCapability.MICRO_BATCH_READ);
    }
    return inCatalog
        ? Set.of(
            TableCapability.BATCH_READ,
            TableCapability.MICRO_BATCH_READ,
            TableCapability.AUTOMATIC_SCHEMA_EVOLUTION,
            TableCapability.STREAMING_WRITE,
            TableCapability.BATCH_WRITE,
            TableCapability.TRUNCATE,
            TableCapability.OVERWRITE_BY_FILTER,
            TableCapability.OVERWRITE_DYNAMIC)
        : Set.of(
            TableCapability.BATCH_READ,
            TableCapability.MICRO_BATCH_READ,
            TableCapability.AUTOMATIC_SCHEMA_EVOLUTION,
            TableCapability.V1_BATCH_WRITE,
            TableCapability.TRUNCATE,
            TableCapability.OVERWRITE_BY_FILTER);
  }

  /** Spark would otherwise drop the new columns, or add them to its own catalog alone. */
  @Override
  public boolean supportsColumnChange(TableChange.ColumnChange change) {
    TableDefinition definition = shape.definition();
    if (definition == null || ColumnChanges.isEvolution(definition, change)) {
      throw RequiredExtension.neededFor(
          "Schema evolution of " + name() + ", by a name in a catalog,");
    }
    return false;
  }

  @Override
  public ScanBuilder newScanBuilder(CaseInsensitiveStringMap given) {
    StorageLocations.checkHasSettings(storage, given);
    StatementOptions options = StatementOptions.of(given);
    boolean isBatch = QuerySnapshots.isPlanning();
    options.refuse(isBatch ? RefusedOptions.BATCH_READS : RefusedOptions.READS);
    Snapshot snapshot = pinned != null ? pinned : QuerySnapshots.latest(storage);
    if (pinned == null && isBatch && TimeTravel.isAsked(options)) {
      throw RequiredExtension.neededFor("Time travel by this option on the name of " + name());
    }
    TableDefinition definition = definitionAt(snapshot);
    shape.checkReadable(definition, name());
    PlannerRules.installUnlessExtended(SparkSession.active());
    var scan = new ColstoreScanBuilder(storage, snapshot.as(definition), shape.schema(), given);
    return canReportPartitions() ? scan : scan.ignoringPartitions();
  }

  /** Whether Spark may be told a scan's partitioning. It looks its functions up in the catalog. */
  protected boolean canReportPartitions() {
    return true;
  }

  @Override
  public WriteBuilder newWriteBuilder(LogicalWriteInfo info) {
    StorageLocations.checkHasSettings(storage, info.options());
    boolean isStream = info.queryId().equals(StreamWrite.running());
    WriteOptions given =
        DataFrameWriterOptions.of(stillToObey(info.options()), WriterCall.Kind.INSERT_INTO);
    WritePlanner table = planner(isStream ? given.forStream() : given);
    if (!inCatalog && Table.at(storage).find() == null) {
      return new ColstoreWriteBuilder(mode -> table.create(shape.schema(), mode), info, true);
    }
    if (!isStream && given.changesColumns()) {
      // Spark has cast the rows to the table's columns by now.
      throw RequiredExtension.neededFor("mergeSchema or overwriteSchema in this kind of write");
    }
    // A stream's columns are matched with the table's anew in each batch.
    Snapshot base = isStream ? QuerySnapshots.latest(storage) : base();
    Snapshot seen = base.as(definitionAt(base));
    Function<SaveMode, WritePlan> planner =
        mode -> {
          if (mode != SaveMode.Overwrite) {
            return table.append(seen, info.schema(), true).on(base);
          }
          DataFrameWriterOptions.checkVisible(base, name());
          return table.overwrite(seen, info.schema(), true, true).on(base);
        };
    return inCatalog && !base.definition().primaryKey().isEmpty()
        ? new ColstoreWriteBuilder.Upserting(planner, info)
        : new ColstoreWriteBuilder(planner, info, !inCatalog);
  }

  /** Those of a write's options that planning its statement has not already obeyed. */
  protected CaseInsensitiveStringMap stillToObey(CaseInsensitiveStringMap options) {
    return options;
  }

  /** The version that a change builds on. */
  private Snapshot base() {
    if (pinned != null) {
      throw new ColstoreException("An old version of table " + name() + " cannot be changed.");
    }
    Snapshot base = QuerySnapshots.latest(storage);
    shape.checkWritable(definitionAt(base), name());
    return base;
  }

  @Override
  public boolean truncateTable() {
    MergeJobRunner.table(storage).begin(base(), "TRUNCATE").truncate().commit();
    CachedQueries.refresh(SparkSession.active(), storage);
    return true;
  }

  @Override
  public boolean canDeleteWhere(Predicate[] condition) {
    boolean always = Arrays.stream(condition).allMatch(AlwaysTrue.class::isInstance);
    if (!always && SessionSettings.current().pushdown() == SessionSettings.Pushdown.NONE) {
      return false;
    }
    DriverDelete delete = DriverDelete.of(storage, base(), condition);
    return delete != null && delete.isCheap();
  }

  @Override
  public void deleteWhere(Predicate[] condition) {
    requireNonNull(DriverDelete.of(storage, base(), condition)).run();
  }

  @Override
  public RowLevelOperationBuilder newRowLevelOperationBuilder(RowLevelOperationInfo info) {
    if (info.command() == RowLevelOperation.Command.MERGE) {
      GroupFilters.skipForThisStatement();
    }
    return () ->
        new RowLevelChange(storage, shape.schema(), info.command(), this::base, this::definitionAt);
  }

  @Override
  public MetadataColumn[] metadataColumns() {
    return RowIdColumns.columns();
  }

  @Override
  public boolean canRenameConflictingMetadataColumns() {
    return true;
  }

  @Override
  public boolean follows(Storage written) {
    return pinned == null && name().equals(written.location());
  }

  /** Spark finds cached results by this, so it leaves out the version unless that is pinned. */
  protected Object identity() {
    return List.of(name(), shape.identity(), pinned == null ? "latest" : pinned.version());
  }

  @Override
  public final boolean equals(@Nullable Object other) {
    return other instanceof SparkTable table && identity().equals(table.identity());
  }

  @Override
  public final int hashCode() {
    return name().hashCode();
  }

  @Override
  public String toString() {
    return name();
  }
}
