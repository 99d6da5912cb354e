/** Internal: plans reads on the driver, and runs them in tasks. */
package io.colstore.spark.read.scan;
