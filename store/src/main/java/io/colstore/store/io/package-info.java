/** Internal: the files of a table, and the primitives that their bytes are written in. */
package io.colstore.store.io;
