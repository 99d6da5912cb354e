/**
 * Internal: turns batches into segments, or into the rows of a commit. That does not change the
 * table until {@code commit} adds them to the log. {@code key} tells which row of a primary key
 * wins.
 */
package io.colstore.store.write;
