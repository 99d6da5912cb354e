/**
 * Internal: turns a logical plan into a physical one. It orders joins, chooses their build sides
 * and places runtime filters, from statistics. Start at {@link
 * io.colstore.engine.optimizer.Optimizer}.
 */
package io.colstore.engine.optimizer;
