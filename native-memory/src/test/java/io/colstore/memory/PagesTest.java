package io.colstore.memory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class PagesTest {
  private static final int COUNT = 200_000;

  @AutoClose private final Region region = new Region();
  private final SplittableRandom random = new SplittableRandom(1);

  @Test
  void columnsHoldWhatWasAddedAcrossPages() {
    long[] longs = random.longs(COUNT).toArray();
    int[] ints = random.ints(COUNT).toArray();
    byte[] bytes = new byte[COUNT];
    random.nextBytes(bytes);
    PagedLongs pagedLongs = new PagedLongs(region);
    PagedInts pagedInts = new PagedInts(region);
    PagedBytes pagedBytes = new PagedBytes(region);
    for (int at = 0, step; at < COUNT; at += step) {
      step = Math.min(COUNT - at, 1 + random.nextInt(1 + at / 4));
      pagedLongs.add(longs[at]);
      pagedLongs.add(longs, at + 1, step - 1);
      pagedInts.add(ints[at]);
      pagedInts.add(ints, at + 1, step - 1);
      pagedBytes.add(bytes, at, step);
    }

    assertArrayEquals(
        longs, IntStream.range(0, pagedLongs.size()).mapToLong(pagedLongs::get).toArray());
    assertArrayEquals(ints, IntStream.range(0, pagedInts.size()).map(pagedInts::get).toArray());
    assertThat(pagedBytes.size()).isEqualTo(COUNT);

    long[] longsOut = Arrays.copyOf(Arrays.copyOf(longs, 7), COUNT);
    int[] intsOut = Arrays.copyOf(Arrays.copyOf(ints, 7), COUNT);
    byte[] bytesOut = Arrays.copyOf(Arrays.copyOf(bytes, 7), COUNT);
    pagedLongs.copyTo(7, COUNT - 7, longsOut, 7);
    pagedInts.copyTo(7, COUNT - 7, intsOut, 7);
    pagedBytes.copyTo(7, COUNT - 7, bytesOut, 7);
    assertArrayEquals(longs, longsOut);
    assertArrayEquals(ints, intsOut);
    assertArrayEquals(bytes, bytesOut);
  }

  @Test
  void shortColumnsCostLittle() {
    for (int i = 0; i < 5000; i++) {
      new PagedLongs(region).add(i);
    }
    assertThat(region.bytes()).isLessThan(5000 * 64);
  }

  @Test
  void refusesReadsPastTheEndAndAddsAllOrNothing() {
    PagedLongs column = new PagedLongs(region);
    column.add(1);
    assertThatThrownBy(() -> column.get(1)).isInstanceOf(IndexOutOfBoundsException.class);
    assertThatThrownBy(() -> column.copyTo(0, 2, new long[2], 0))
        .isInstanceOf(IndexOutOfBoundsException.class);
    MemoryBudget budget = MemoryBudget.global();
    long limit = budget.limit();
    budget.setLimit(budget.used() + 10_000);
    try {
      assertThatThrownBy(() -> column.add(new long[COUNT], 0, COUNT))
          .isInstanceOf(MemoryLimitException.class);
    } finally {
      budget.setLimit(limit);
    }
    column.add(2);
    assertThat(column.size()).isEqualTo(2);
    assertThat(column.get(1)).isEqualTo(2);
  }

  @Test
  void aReaderFollowsTheWriter() {
    PagedLongs column = new PagedLongs(region);
    CompletableFuture<Void> writer =
        CompletableFuture.runAsync(() -> IntStream.rangeClosed(1, COUNT).forEach(column::add));
    do {
      int size = column.size();
      if (size > 0) {
        assertThat(column.get(size - 1)).isEqualTo(size);
      }
    } while (!writer.isDone());
    writer.join();
    assertThat(column.get(COUNT - 1)).isEqualTo(COUNT);
  }
}
