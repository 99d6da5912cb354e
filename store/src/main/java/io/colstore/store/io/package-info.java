/**
 * Internal: the files of a table, and the primitives that their bytes are written in. {@code cache}
 * keeps local copies of remote files.
 */
package io.colstore.store.io;
