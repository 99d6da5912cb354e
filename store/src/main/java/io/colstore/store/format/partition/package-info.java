/** Internal: which partition a row belongs to, and which partitions a predicate can match. */
package io.colstore.store.format.partition;
