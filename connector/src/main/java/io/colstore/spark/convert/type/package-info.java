/** Internal: Spark's types and values as the store's, and back. */
package io.colstore.spark.convert.type;
