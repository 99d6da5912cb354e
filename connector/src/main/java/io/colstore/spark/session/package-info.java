/** Internal: what colstore takes from a Spark session and its options, and keeps right in it. */
package io.colstore.spark.session;
