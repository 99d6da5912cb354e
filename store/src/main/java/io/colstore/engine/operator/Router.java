package io.colstore.engine.operator;
import io.colstore.engine.batch.Batch;
import io.colstore.engine.operator.hash.KeyHashes;
import io.colstore.engine.physical.Partitioning;

/** Tells the partition of each row, for one thread. */
interface Router {
  /** Overwrites the start of the array. */
  void route(Batch batch, long[] partitions);

  /** By the low half of each hash, since hash tables place by the high one. */
  static Router of(Partitioning.ByHash partitioning) {
    return (batch, partitions) -> {
      int rows = batch.size();
      long count = partitioning.count();
      KeyHashes.of(batch.keys(partitioning.by()), rows, partitions);
      for (int row = 0; row < rows; row++) {
        partitions[row] = ((partitions[row] & 0xFFFFFFFFL) * count) >>> 32;
      }
    };
  }
}
