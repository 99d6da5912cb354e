package io.colstore.engine.operator.hash;

import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.Vector;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class JoinHashTableTest {
  private static final int ROWS = 100_000;
  private static final int KEYS = 30_000;

  /** Keys of two columns, of which each three in a row have the same hash. */
  private static Vector[] keys(int rows) {
    long[] first = LongStream.range(0, rows).map(row -> row % KEYS).toArray();
    long[] second = Arrays.stream(first).map(key -> key / 3 - KeyHashes.mix(key)).toArray();
    return new Vector[] {new LongVector(first, rows), new LongVector(second, rows)};
  }

  @Test
  void threadsBuildItTogetherAndKeysWithEqualHashesStayApart() throws InterruptedException {
    long[] hashes = new long[3];
    KeyHashes.of(keys(3), 3, hashes);
    assertThat(hashes).containsOnly(hashes[0]);

    JoinHashTable table = new JoinHashTable(keys(ROWS), ROWS, null, true);
    Thread helper = Thread.ofPlatform().start(table::build);
    table.build();
    helper.join();

    int[] numbers = new int[KEYS];
    table.find(keys(KEYS), KEYS, numbers, new KeyIndex.Scratch());
    for (int key = 0; key < KEYS; key++) {
      int[] starts = table.starts();
      assertThat(Arrays.copyOfRange(table.rows(), starts[numbers[key]], starts[numbers[key] + 1]))
          .isEqualTo(IntStream.iterate(key, row -> row < ROWS, row -> row + KEYS).toArray());
    }
  }
}
