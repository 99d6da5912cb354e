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
  MERGE
}
