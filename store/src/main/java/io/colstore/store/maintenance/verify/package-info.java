/** Internal: checking every checksum and invariant of a table. */
package io.colstore.store.maintenance.verify;
