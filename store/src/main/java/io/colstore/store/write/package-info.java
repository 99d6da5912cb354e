/** Internal: turning batches into what a commit can add. Nothing here changes the table. */
package io.colstore.store.write;
