package io.colstore.spark.write;

import io.colstore.spark.convert.partition.PartitionTransforms;
import io.colstore.spark.session.QuerySnapshots;
import io.colstore.spark.session.StorageLocations;
import io.colstore.store.format.log.Snapshot;
import java.util.Set;
import org.apache.spark.sql.connector.catalog.SupportsWrite;
import org.apache.spark.sql.connector.catalog.TableCapability;
import org.apache.spark.sql.connector.expressions.Transform;
import org.apache.spark.sql.connector.write.LogicalWriteInfo;
import org.apache.spark.sql.connector.write.WriteBuilder;
import org.apache.spark.sql.types.StructType;

/** The table as it will be after a write, which may be the one that creates it. */
public final class WriteTarget implements SupportsWrite {
  private final WritePlan writePlan;
  private final StructType schema;

  /** If Spark goes on to say which rows the write replaces, that is added to the plan. */
  public WriteTarget(WritePlan writePlan) {
    this.writePlan = writePlan;
    schema = writePlan.schema();
  }

  @Override
  public String name() {
    return writePlan.storage().location();
  }

  @Override
  @SuppressWarnings("deprecation") // Spark derives the columns from it, with their defaults.
  public StructType schema() {
    return schema;
  }

  @Override
  public Transform[] partitioning() {
    return PartitionTransforms.toSpark(writePlan.definition());
  }

  @Override
  public Set<TableCapability> capabilities() {
    return Set.of(
        TableCapability.BATCH_WRITE,
        TableCapability.TRUNCATE,
        TableCapability.OVERWRITE_BY_FILTER,
        TableCapability.OVERWRITE_DYNAMIC);
  }

  @Override
  public WriteBuilder newWriteBuilder(LogicalWriteInfo info) {
    StorageLocations.checkHasSettings(writePlan.storage(), info.options());
    return new ColstoreWriteBuilder(_ -> onQuerysVersion(), info, false);
  }

  /** An overwrite whose query reads the table must replace just the rows that the query saw. */
  private WritePlan onQuerysVersion() {
    Snapshot base = writePlan.base();
    if (base == null || writePlan.operation() == WriteOperation.APPEND) {
      return writePlan;
    }
    Snapshot seen = QuerySnapshots.latest(writePlan.storage());
    return seen.definition().equals(base.definition()) ? writePlan.on(seen) : writePlan;
  }

  @Override
  public String toString() {
    return name();
  }
}
