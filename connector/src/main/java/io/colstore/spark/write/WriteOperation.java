package io.colstore.spark.write;

/** What a write does. Its name is that of its commit in the table's history. */
public enum WriteOperation {
  CREATE,
  APPEND,
  OVERWRITE,
  OVERWRITE_PARTITIONS,
  REPLACE,
  DELETE,
  UPDATE,
  MERGE;

  /** Whether its tasks name the rows that it changes. */
  boolean isRowLevel() {
    return this == DELETE || this == UPDATE || this == MERGE;
  }
}
