/** Internal: telling which of several rows with one primary key survives. */
package io.colstore.store.write.key;
