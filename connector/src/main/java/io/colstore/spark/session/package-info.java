/** Internal: what colstore takes from a Spark session, and keeps right in it. */
package io.colstore.spark.session;
