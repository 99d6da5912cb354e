/** Internal: putting rows into groups, and the running values of aggregate functions. */
package io.colstore.engine.operator.aggregate;
