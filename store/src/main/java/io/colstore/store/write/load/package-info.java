/** Internal: writing a large load into a sorted table once, as one run. */
package io.colstore.store.write.load;
