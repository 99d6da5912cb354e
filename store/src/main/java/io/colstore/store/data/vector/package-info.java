/** Internal: decoded columns on the heap, which readers fill and writers consume. */
package io.colstore.store.data.vector;
