package io.colstore.engine.operator;

import io.colstore.engine.batch.Batch;
import io.colstore.engine.operator.hash.KeyHashes;
import java.util.List;

/** Tells the partition of each row, for one thread. */
interface Router {
  /** All rows go to one partition. */
  Router NONE = byHash(List.of(), 1, 0);

  int count();

  /** Overwrites the start of the array. */
  void route(Batch batch, long[] partitions);

  /**
   * By the low half of a hash, since hash tables place by the high one.
   *
   * @param level how often these rows were divided before, so that each time it is done otherwise
   */
  static Router byHash(List<Integer> keys, int count, int level) {
    return new Router() {
      @Override
      public int count() {
        return count;
      }

      @Override
      public void route(Batch batch, long[] partitions) {
        int rows = batch.size();
        KeyHashes.of(batch.keys(keys), rows, level, partitions);
        for (int row = 0; row < rows; row++) {
          partitions[row] = ((partitions[row] & 0xFFFFFFFFL) * count) >>> 32;
        }
      }
    };
  }
}
