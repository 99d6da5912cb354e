/**
 * Internal: a table and its transactions, as the connector and the Java API call them, and the
 * threads that maintain it in the background.
 */
package io.colstore.store.table;
