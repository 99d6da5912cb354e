/** Internal: the entry points that plan a relation, cut it into tasks and run them. */
package io.colstore.engine.runtime;
