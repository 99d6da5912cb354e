/**
 * Internal: batches of rows in flight, whose columns are decoded late, and the rows and the memory
 * that a query holds.
 */
package io.colstore.engine.batch;
