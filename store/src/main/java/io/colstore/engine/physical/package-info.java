/** Internal: a planned query as the data that travels to its tasks. */
package io.colstore.engine.physical;
