/** Internal: planning a scan, choosing its rows, and decoding them into batches. */
package io.colstore.store.read.scan;
