/** Internal: the ways a sequence of longs or byte strings is stored, read and tested in place. */
package io.colstore.store.format.encoding;
