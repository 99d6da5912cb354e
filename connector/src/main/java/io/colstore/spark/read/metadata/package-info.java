/** Internal: the metadata tables, which show a table's commits, segments and stored columns. */
package io.colstore.spark.read.metadata;
