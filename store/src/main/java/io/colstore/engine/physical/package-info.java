/**
 * Internal: the physical plan. It is a list of stages, and is plain data, since it travels to the
 * tasks.
 */
package io.colstore.engine.physical;
