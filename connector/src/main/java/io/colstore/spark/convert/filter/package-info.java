/** Internal: Spark's predicates as the store's filters. */
package io.colstore.spark.convert.filter;
