package io.colstore.spark.write;

import org.apache.spark.sql.connector.write.DeltaBatchWrite;
import org.apache.spark.sql.connector.write.DeltaWrite;
import org.apache.spark.sql.connector.write.LogicalWriteInfo;
import org.apache.spark.sql.connector.write.streaming.StreamingWrite;

/** A write that Spark runs as one job. Nothing touches the table before {@link #toBatch}. */
public record ColstoreWrite(WritePlan writePlan, LogicalWriteInfo info) implements DeltaWrite {
  @Override
  public String description() {
    return "ColstoreWrite " + writePlan.storage().location() + " " + writePlan.operation();
  }

  @Override
  public DeltaBatchWrite toBatch() {
    return new WriteJob(writePlan, this);
  }

  @Override
  public StreamingWrite toStreaming() {
    return new StreamWrite(writePlan, info);
  }

  @Override
  public String toString() {
    return description();
  }
}
