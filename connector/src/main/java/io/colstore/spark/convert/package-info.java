/** Internal: the errors that Spark's own sources raise in the same situations. */
package io.colstore.spark.convert;
