package io.colstore.memory;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class RegionTest {
  private final MemoryBudget budget = MemoryBudget.global();
  private final long usedBefore = budget.used();

  @AfterEach
  void everythingIsReleased() {
    assertThat(budget.used()).isEqualTo(usedBefore);
  }

  @Test
  void aLargeBufferIsZeroedAlignedAndFreedFromAnyThread() {
    Region region = new Region();
    MemorySegment segment = region.allocate(300_001);
    assertThat(segment.address() % 64).isZero();
    assertThat(segment.toArray(JAVA_BYTE)).isEqualTo(new byte[300_001]);
    assertThat(budget.used()).isEqualTo(usedBefore + 300_001);
    CompletableFuture.runAsync(region::close).join();
    region.close();
    assertThatThrownBy(() -> segment.get(JAVA_BYTE, 0)).isInstanceOf(IllegalStateException.class);
  }

  @Test
  void buffersAreZeroedAlignedAndApart() {
    SplittableRandom random = new SplittableRandom(1);
    List<MemorySegment> buffers = new ArrayList<>();
    try (Region region = new Region()) {
      long requested = 0;
      for (int i = 0; i < 3000; i++) {
        int size = i == 0 ? 0 : random.nextInt(1 << random.nextInt(14));
        MemorySegment buffer = region.allocate(size);
        assertThat(buffer.address() % 8).isZero();
        assertThat(buffer.mismatch(MemorySegment.ofArray(new byte[size]))).isEqualTo(-1);
        buffers.add(buffer.fill((byte) 1));
        requested += size;
      }
      assertThat(region.bytes()).isBetween(requested, 2 * requested);
      assertThat(budget.used()).isEqualTo(usedBefore + region.bytes());
    }
    assertThat(buffers).noneMatch(buffer -> buffer.byteSize() > 0 && buffer.scope().isAlive());
  }

  @Test
  void aRefusedRequestLeavesTheRegionUsable() {
    Region region = new Region();
    assertThatThrownBy(() -> region.allocate(Long.MAX_VALUE))
        .isInstanceOf(MemoryLimitException.class);
    assertThatThrownBy(() -> region.allocate(budget.limit() + 1))
        .isInstanceOf(MemoryLimitException.class);
    assertThat(region.allocate(8).byteSize()).isEqualTo(8);
    region.close();
    assertThatThrownBy(() -> region.allocate(8)).hasMessageContaining("closed");
  }
}
