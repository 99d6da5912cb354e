/** Internal: writes rows in tasks, and commits them on the driver as one transaction. */
package io.colstore.spark.write;
