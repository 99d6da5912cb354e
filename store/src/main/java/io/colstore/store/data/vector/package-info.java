/**
 * Internal: decoded columns on the heap, which readers fill and writers consume.
 *
 * <p>Stored data and write buffers are off the heap. Batches of up to 4,096 decoded rows are plain
 * Java arrays, since Spark's generated code reads them one value at a time, and they need no owner.
 */
package io.colstore.store.data.vector;
