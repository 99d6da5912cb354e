/** Internal: reaches, by reflection and by the call stack, what Spark does not tell a source. */
package io.colstore.spark.shim;
