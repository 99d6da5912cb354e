/** Internal: between Spark's partition transforms and the store's partitioners. */
package io.colstore.spark.convert.partition;
