package io.colstore.spark.write;

import java.util.function.Function;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.connector.write.SupportsDynamicOverwrite;
import org.apache.spark.sql.connector.write.SupportsTruncate;
import org.apache.spark.sql.connector.write.V1Write;
import org.apache.spark.sql.connector.write.Write;
import org.apache.spark.sql.connector.write.WriteBuilder;

/** Learns from Spark whether a write appends or overwrites. */
public final class ColstoreWriteBuilder implements SupportsTruncate, SupportsDynamicOverwrite {
  private final Function<SaveMode, Destination> destinations;
  private final boolean throughV1;
  private SaveMode mode = SaveMode.Append;

  /** {@code throughV1} is for a table that declares V1 writes. */
  public ColstoreWriteBuilder(Function<SaveMode, Destination> destinations, boolean throughV1) {
    this.destinations = destinations;
    this.throughV1 = throughV1;
  }

  @Override
  public WriteBuilder truncate() {
    mode = SaveMode.Overwrite;
    return this;
  }

  /** A table with no partitions is one partition. */
  @Override
  public WriteBuilder overwriteDynamicPartitions() {
    return truncate();
  }

  @Override
  public Write build() {
    Destination destination = destinations.apply(mode);
    if (throughV1) {
      return (V1Write) () -> (data, _) -> DataFrameWrite.run(destination, data);
    }
    return new ColstoreWrite(destination);
  }
}
