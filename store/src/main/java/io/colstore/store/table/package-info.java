/** Internal: a table as engines use it. */
package io.colstore.store.table;
