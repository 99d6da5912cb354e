/** Internal: finding rows by value without reading a column. */
package io.colstore.store.format.index;
