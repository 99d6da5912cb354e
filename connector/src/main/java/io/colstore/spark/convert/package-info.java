/**
 * Internal: Spark's types, vectors, filters, partitions and expressions as the store's, and back.
 * It knows no table. This package itself has Spark's errors and Scala's sequences.
 */
package io.colstore.spark.convert;
