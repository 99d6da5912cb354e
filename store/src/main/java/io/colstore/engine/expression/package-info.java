/** Internal: typed expressions, and their evaluation over batches of rows. */
package io.colstore.engine.expression;
