/** Internal: hands the largest parts of Spark's plans to the store, and runs them. */
package io.colstore.spark.plan;
