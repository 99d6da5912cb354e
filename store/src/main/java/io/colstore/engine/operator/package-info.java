/** Internal: the operators that run a stage, and the results that threads build together. */
package io.colstore.engine.operator;
