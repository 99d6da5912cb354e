/** Internal: what a table is apart from its rows: schema, keys, indexes and properties. */
package io.colstore.store.format.definition;
