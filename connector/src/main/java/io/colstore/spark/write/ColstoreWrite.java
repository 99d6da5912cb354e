package io.colstore.spark.write;

import org.apache.spark.sql.connector.write.DeltaBatchWrite;
import org.apache.spark.sql.connector.write.DeltaWrite;

/** A write that Spark runs as one job. Nothing touches the table before {@link #toBatch}. */
public record ColstoreWrite(Destination destination) implements DeltaWrite {
  @Override
  public String description() {
    return "ColstoreWrite " + destination.storage().location() + " " + destination.operation();
  }

  @Override
  public DeltaBatchWrite toBatch() {
    return new WriteJob(destination);
  }

  @Override
  public String toString() {
    return description();
  }
}
