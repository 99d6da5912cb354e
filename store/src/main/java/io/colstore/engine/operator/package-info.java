/**
 * Internal: an operator for each step of the physical plan, the pipeline that links those of a
 * stage, and the results that threads build together.
 */
package io.colstore.engine.operator;
