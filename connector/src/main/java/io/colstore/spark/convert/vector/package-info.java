/** Internal: the store's vectors as Spark's columns, and Spark's rows as the store's vectors. */
package io.colstore.spark.convert.vector;
