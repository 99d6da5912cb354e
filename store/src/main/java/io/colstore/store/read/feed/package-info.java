/** Internal: the rows that commits add, in order, for readers that follow a table. */
package io.colstore.store.read.feed;
