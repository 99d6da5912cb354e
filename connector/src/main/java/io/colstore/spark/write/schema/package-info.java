/** Internal: changes of a table's columns, and the CHECK constraints on them. */
package io.colstore.spark.write.schema;
