package io.colstore.spark.write;

import io.colstore.store.error.ColstoreException;
import java.util.Arrays;
import java.util.function.Function;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.connector.expressions.filter.Predicate;
import org.apache.spark.sql.connector.write.LogicalWriteInfo;
import org.apache.spark.sql.connector.write.SupportsDynamicOverwrite;
import org.apache.spark.sql.connector.write.SupportsOverwriteV2;
import org.apache.spark.sql.connector.write.V1Write;
import org.apache.spark.sql.connector.write.Write;
import org.apache.spark.sql.connector.write.WriteBuilder;
import org.apache.spark.sql.internal.connector.SupportsStreamingUpdateAsAppend;
import org.jspecify.annotations.Nullable;

/** Learns from Spark whether a write appends, or which rows it overwrites. */
public sealed class ColstoreWriteBuilder implements SupportsOverwriteV2, SupportsDynamicOverwrite {
  /** For a table with a primary key, where a stream in the output mode update replaces rows. */
  public static final class Upserting extends ColstoreWriteBuilder
      implements SupportsStreamingUpdateAsAppend {
    public Upserting(Function<SaveMode, Destination> destinations, LogicalWriteInfo info) {
      super(destinations, info, false);
    }
  }

  private final Function<SaveMode, Destination> destinations;
  private final LogicalWriteInfo info;
  private final boolean throughV1;
  private SaveMode mode = SaveMode.Append;
  private boolean dynamic;
  private Predicate @Nullable [] condition;

  /** {@code throughV1} is for a table that declares V1 writes. */
  public ColstoreWriteBuilder(
      Function<SaveMode, Destination> destinations, LogicalWriteInfo info, boolean throughV1) {
    this.info = info;
    this.destinations = destinations;
    this.throughV1 = throughV1;
  }

  @Override
  public WriteBuilder truncate() {
    mode = SaveMode.Overwrite;
    return this;
  }

  @Override
  public WriteBuilder overwriteDynamicPartitions() {
    dynamic = true;
    return truncate();
  }

  @Override
  public WriteBuilder overwrite(Predicate[] predicates) {
    condition = predicates;
    return this;
  }

  @Override
  public Write build() {
    Destination whole =
        dynamic ? destinations.apply(mode).replacingPartitions() : destinations.apply(mode);
    Destination destination = condition == null ? whole : replacing(whole, condition);
    if (throughV1) {
      return (V1Write) () -> (data, _) -> DataFrameWrite.run(destination, data, false);
    }
    return new ColstoreWrite(destination, info);
  }

  private static Destination replacing(Destination append, Predicate[] condition) {
    var rows = Conditions.translate(append.definition().schema(), condition);
    if (rows == null) {
      throw new ColstoreException(
          "Cannot overwrite the rows of table %s where %s: the condition may only compare columns with constants. Use MERGE instead."
              .formatted(append.storage().location(), Arrays.toString(condition)));
    }
    return append.replacing(rows);
  }
}
