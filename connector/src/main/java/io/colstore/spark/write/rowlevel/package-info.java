/** Internal: DELETE, UPDATE and MERGE, which delete rows by position and rewrite no segment. */
package io.colstore.spark.write.rowlevel;
