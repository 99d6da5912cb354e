package io.colstore.spark.write;

import io.colstore.spark.session.StorageLocations;
import java.util.Set;
import org.apache.spark.sql.connector.catalog.SupportsWrite;
import org.apache.spark.sql.connector.catalog.TableCapability;
import org.apache.spark.sql.connector.write.LogicalWriteInfo;
import org.apache.spark.sql.connector.write.SupportsTruncate;
import org.apache.spark.sql.connector.write.V1Write;
import org.apache.spark.sql.connector.write.Write;
import org.apache.spark.sql.connector.write.WriteBuilder;
import org.apache.spark.sql.types.StructType;

/**
 * A table that Spark hands the DataFrame as it is, so that the write's options are known before its
 * columns are matched.
 */
public abstract class DataFrameTarget implements SupportsWrite {
  /** What becomes of a DataFrame with these columns. */
  protected abstract WritePlan writePlan(WriteOptions options, StructType given);

  @Override
  public final Set<TableCapability> capabilities() {
    return Set.of(
        TableCapability.V1_BATCH_WRITE,
        TableCapability.TRUNCATE,
        TableCapability.ACCEPT_ANY_SCHEMA);
  }

  @Override
  public final WriteBuilder newWriteBuilder(LogicalWriteInfo info) {
    WriteOptions options = WriteOptions.of(info.options());
    return new SupportsTruncate() {
      @Override
      public WriteBuilder truncate() {
        return this;
      }

      @Override
      public Write build() {
        return (V1Write)
            () ->
                (data, _) -> {
                  WritePlan writePlan = writePlan(options, data.schema());
                  StorageLocations.checkHasSettings(writePlan.storage(), info.options());
                  DataFrameWrite.run(writePlan, data);
                };
      }
    };
  }

  @Override
  public final String toString() {
    return name();
  }
}
