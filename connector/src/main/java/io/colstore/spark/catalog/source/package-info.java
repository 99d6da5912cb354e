/** Internal: the data source, for tables named by a path or in Spark's default catalog. */
package io.colstore.spark.catalog.source;
