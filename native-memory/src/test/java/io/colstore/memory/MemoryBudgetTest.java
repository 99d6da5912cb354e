package io.colstore.memory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MemoryBudgetTest {
  @Test
  void refusesWhatDoesNotFitAndChargesNothingForIt() {
    MemoryBudget budget = new MemoryBudget(100);
    budget.reserve(60);
    assertThatThrownBy(() -> budget.reserve(41))
        .isInstanceOf(MemoryLimitException.class)
        .hasMessageContainingAll("41", "60", "100", "spark.colstore.memory.limit");
    assertThat(budget.tryReserve(Long.MAX_VALUE)).isFalse();
    assertThatThrownBy(() -> budget.reserve(-1)).isInstanceOf(IllegalArgumentException.class);
    assertThat(budget.tryReserve(40)).isTrue();
    budget.setLimit(50);
    assertThat(budget.tryReserve(1)).isFalse();
    budget.release(100);
    assertThat(budget.used()).isZero();
  }

  @Test
  void racingThreadsShareTheLimitExactly() {
    MemoryBudget budget = new MemoryBudget(50_000);
    assertThat(IntStream.range(0, 100_000).parallel().filter(i -> budget.tryReserve(1)).count())
        .isEqualTo(50_000);
  }

  @Test
  void theDefaultLimitIsTheHeapSize() {
    assertThat(MemoryBudget.global().limit()).isEqualTo(Runtime.getRuntime().maxMemory());
  }

  @ParameterizedTest
  @CsvSource({
    "123,123",
    "5b,5",
    "1k,1024",
    "' 512 MB ',536870912",
    "2g,2147483648",
    "1TiB,1099511627776"
  })
  void parsesSizes(String text, long bytes) {
    assertThat(MemoryBudget.parse(text)).isEqualTo(bytes);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "lots", "-1g", "1.5g", "99999p", "99999999999999999999"})
  void namesTheSettingThatIsNoSize(String text) {
    assertThatThrownBy(() -> MemoryBudget.parse(text))
        .hasMessageContainingAll("spark.colstore.memory.limit", "'" + text + "'");
  }
}
