/** Internal: a table of the store as a table of Spark. */
package io.colstore.spark.catalog.table;
