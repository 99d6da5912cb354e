/**
 * Internal: reading tables. A {@code scan} is what Spark plans for a table, {@code execution} runs
 * the store's work in tasks or on the driver, and {@code metadata} has the tables about a table.
 */
package io.colstore.spark.read;
