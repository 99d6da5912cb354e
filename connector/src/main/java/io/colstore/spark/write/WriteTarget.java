package io.colstore.spark.write;

import io.colstore.store.predicate.Predicate;
import java.util.Set;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.connector.catalog.SupportsWrite;
import org.apache.spark.sql.connector.catalog.TableCapability;
import org.apache.spark.sql.connector.write.LogicalWriteInfo;
import org.apache.spark.sql.connector.write.WriteBuilder;
import org.apache.spark.sql.types.StructType;

/** The table as it will be after a write, which may be the one that creates it. */
public class WriteTarget implements SupportsWrite {
  private final Destination destination;
  private final StructType schema;

  public WriteTarget(Destination destination) {
    this.destination = destination;
    schema = destination.schema();
  }

  protected final Destination destination() {
    return destination;
  }

  @Override
  public final String name() {
    return destination.storage().location();
  }

  @Override
  @SuppressWarnings("deprecation") // Spark derives the columns from it, with their defaults.
  public final StructType schema() {
    return schema;
  }

  @Override
  public final Set<TableCapability> capabilities() {
    return Set.of(
        TableCapability.BATCH_WRITE,
        TableCapability.TRUNCATE,
        TableCapability.OVERWRITE_BY_FILTER,
        TableCapability.OVERWRITE_DYNAMIC);
  }

  /** Spark may find only now that an overwrite's condition holds for every row. */
  @Override
  public WriteBuilder newWriteBuilder(LogicalWriteInfo info) {
    return new ColstoreWriteBuilder(
        mode -> mode == SaveMode.Overwrite ? destination.replacing(Predicate.TRUE) : destination,
        info,
        false);
  }

  @Override
  public final String toString() {
    return name();
  }
}
