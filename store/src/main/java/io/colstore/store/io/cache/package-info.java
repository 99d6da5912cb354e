/** Internal: local copies of the parts of remote files that queries read. */
package io.colstore.store.io.cache;
