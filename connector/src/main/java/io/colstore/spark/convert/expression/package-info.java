/** Internal: Catalyst's expressions as the store's, and the store's failures as Spark's errors. */
package io.colstore.spark.convert.expression;
