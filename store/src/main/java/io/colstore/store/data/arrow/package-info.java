/** Internal: rows as Arrow IPC streams, and conversions from and to Arrow's types and vectors. */
package io.colstore.store.data.arrow;
