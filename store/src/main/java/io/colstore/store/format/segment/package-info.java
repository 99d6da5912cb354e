/** Internal: immutable, self-describing files of rows, and the rows deleted from them. */
package io.colstore.store.format.segment;
