/** Internal: runs the store's large merges as Spark jobs. */
package io.colstore.spark.write.maintenance;
