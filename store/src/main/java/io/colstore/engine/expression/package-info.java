/**
 * Internal: typed expressions, and their evaluation over batches of rows. A function is a {@link
 * io.colstore.engine.expression.ScalarFunction}, which picks a kernel for each call.
 */
package io.colstore.engine.expression;
