package io.colstore.spark.write;

import io.colstore.store.error.ColstoreException;
import java.util.Arrays;
import java.util.function.Function;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.connector.expressions.filter.Predicate;
import org.apache.spark.sql.connector.write.SupportsDynamicOverwrite;
import org.apache.spark.sql.connector.write.SupportsOverwriteV2;
import org.apache.spark.sql.connector.write.V1Write;
import org.apache.spark.sql.connector.write.Write;
import org.apache.spark.sql.connector.write.WriteBuilder;
import org.jspecify.annotations.Nullable;

/** Learns from Spark whether a write appends, or which rows it overwrites. */
public final class ColstoreWriteBuilder implements SupportsOverwriteV2, SupportsDynamicOverwrite {
  private final Function<SaveMode, Destination> destinations;
  private final boolean throughV1;
  private SaveMode mode = SaveMode.Append;
  private Predicate @Nullable [] condition;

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
  public WriteBuilder overwrite(Predicate[] predicates) {
    condition = predicates;
    return this;
  }

  @Override
  public Write build() {
    Destination whole = destinations.apply(mode);
    Destination destination = condition == null ? whole : replacing(whole, condition);
    if (throughV1) {
      return (V1Write) () -> (data, _) -> DataFrameWrite.run(destination, data, false);
    }
    return new ColstoreWrite(destination);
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
