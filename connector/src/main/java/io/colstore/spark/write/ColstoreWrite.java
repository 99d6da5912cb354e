package io.colstore.spark.write;

import org.apache.spark.sql.connector.write.BatchWrite;
import org.apache.spark.sql.connector.write.Write;

/** A write that Spark runs as one job. Nothing touches the table before {@link #toBatch}. */
public record ColstoreWrite(Destination destination) implements Write {
  @Override
  public String description() {
    return "ColstoreWrite " + destination.storage().location() + " mode=" + destination.mode();
  }

  @Override
  public BatchWrite toBatch() {
    return new WriteJob(destination);
  }

  @Override
  public String toString() {
    return description();
  }
}
