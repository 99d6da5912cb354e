/** Internal: the physical node that runs the store's work, in tasks or on the driver. */
package io.colstore.spark.read.execution;
