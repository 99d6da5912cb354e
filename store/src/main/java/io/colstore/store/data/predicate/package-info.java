/** Internal: conditions on rows, and what statistics can tell about them. */
package io.colstore.store.data.predicate;
