/**
 * The Java API, for programs that write or read colstore tables without Spark. Start at {@link
 * io.colstore.store.ColstoreTable}. This package and {@code io.colstore.store.error} are public;
 * the other packages below it are internal.
 */
package io.colstore.store;
