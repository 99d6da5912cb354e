/** Internal: rows in flight, whose columns are decoded late, and rows that a query holds. */
package io.colstore.engine.batch;
