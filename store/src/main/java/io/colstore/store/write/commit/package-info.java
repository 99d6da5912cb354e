/** Internal: transactions, and how each is fitted onto whatever was committed while it ran. */
package io.colstore.store.write.commit;
