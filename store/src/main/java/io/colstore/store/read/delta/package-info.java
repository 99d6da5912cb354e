/** Internal: the rows of small commits, replayed into append-only off-heap columns. */
package io.colstore.store.read.delta;
