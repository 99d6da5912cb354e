/** Internal: the jobs that follow a large write's own, to sort its rows and to find its keys. */
package io.colstore.spark.write.cluster;
