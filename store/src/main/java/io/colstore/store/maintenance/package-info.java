/**
 * Internal: work on a table that changes no answer. {@code merge} keeps it fast, {@code vacuum}
 * deletes the files that it no longer needs, and {@code verify} checks it.
 */
package io.colstore.store.maintenance;
