/** Internal: hands the largest parts of Spark's plans to the store. */
package io.colstore.spark.pushdown;
