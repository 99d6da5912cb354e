package io.colstore.spark.write;

/** What a write does. Its name is that of its commit in the table's history. */
public enum Operation {
  CREATE,
  APPEND,
  OVERWRITE,
  OVERWRITE_PARTITIONS,
  REPLACE,
  DELETE,
  UPDATE,
  MERGE
}
