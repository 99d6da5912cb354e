/** Internal: columns of any type on top of stored leaves, read as the present schema wants them. */
package io.colstore.store.format.column;
