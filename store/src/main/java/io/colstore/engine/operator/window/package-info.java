/** Internal: window functions over rows that are sorted by partition and order. */
package io.colstore.engine.operator.window;
