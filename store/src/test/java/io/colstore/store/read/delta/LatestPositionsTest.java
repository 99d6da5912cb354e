package io.colstore.store.read.delta;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.memory.MemoryBudget;
import io.colstore.memory.MemoryLimitException;
import java.time.Duration;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LatestPositionsTest {
  private final MemoryBudget budget = MemoryBudget.global();

  @Test
  void chronicleIsTheOneInUse() {
    try (LatestPositions table = LatestPositions.create()) {
      assertThat(table).isInstanceOf(ChroniclePositions.class);
    }
  }

  @Test
  void chroniclesAnalyticsAreAbsent() {
    assertThatThrownBy(() -> Class.forName("net.openhft.chronicle.analytics.Analytics"))
        .isInstanceOf(ClassNotFoundException.class);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aTableGrowsWithinTheBudget(boolean chronicle) {
    Delta.CACHE.removeIdle(Duration.ZERO);
    long before = budget.used();
    long limit = budget.limit();
    try (LatestPositions table = chronicle ? LatestPositions.create() : new PlainPositions()) {
      int keys = 20_000;
      assertThat(IntStream.range(0, keys).map(key -> table.put(DeltaHashes.of(key), key)))
          .containsOnly(LatestPositions.NONE);
      assertThat(IntStream.range(0, keys).map(key -> table.get(DeltaHashes.of(key))).toArray())
          .isEqualTo(IntStream.range(0, keys).toArray());
      assertThat(table.put(DeltaHashes.of(5), keys)).isEqualTo(5);
      assertThat(table.get(DeltaHashes.of(-1))).isEqualTo(LatestPositions.NONE);
      assertThat(budget.used() - before).isGreaterThan(8L * keys);
      budget.setLimit(budget.used());
      assertThatThrownBy(
              () ->
                  IntStream.range(keys, 10 * keys)
                      .forEach(key -> table.put(DeltaHashes.of(key), key)))
          .isInstanceOf(MemoryLimitException.class);
    } finally {
      budget.setLimit(limit);
    }
    assertThat(budget.used()).isEqualTo(before);
  }
}
