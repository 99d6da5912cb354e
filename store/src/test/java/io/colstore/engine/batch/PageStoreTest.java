package io.colstore.engine.batch;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.memory.MemoryBudget;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.error.ColstoreException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PageStoreTest {
  private static final List<Type> TYPES = List.of(Type.Primitive.BIGINT, Type.Primitive.STRING);

  @TempDir Path directory;

  /** Longs whose width depends on the seed, and strings with NULLs. */
  private static GrowingRows rows(int seed) {
    GrowingRows rows = new GrowingRows(TYPES);
    LongVector longs = new LongVector();
    BytesVector strings = new BytesVector();
    for (int i = 0; i < 200; i++) {
      longs.append((i - 100L) << seed % 57);
      strings.append(
          i % 7 == 0
              ? null
              : new Value.OfBytes(("secret " + seed * (i % (1 + seed))).getBytes(UTF_8)));
    }
    rows.add(new MaterializedRows(List.of(longs, strings), 200), RowSelection.range(0, 200));
    return rows;
  }

  private static List<Value> values(GrowingRows rows) {
    return IntStream.range(0, rows.rows()).mapToObj(rows.view().struct()::get).toList();
  }

  private static List<Page> fill(PageStore store) {
    PageStore.Writer writer = store.writer();
    List<Page> pages = IntStream.range(0, 300).mapToObj(i -> writer.pack(rows(i))).toList();
    writer.finish();
    return pages;
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void pagesComeBackFromAFileThatHasNoName(boolean encrypted) throws IOException {
    Path file = Files.createFile(directory.resolve("spill"));
    Path kept = Files.createLink(directory.resolve("kept"), file);
    long before = MemoryReservation.total();
    try (PageStore store = new PageStore(new SpillSpace(() -> file, encrypted, 0), encrypted)) {
      List<Page> pages = fill(store);

      assertThat(PageStore.reclaim(Long.MAX_VALUE)).isGreaterThan(500_000);
      assertThat(MemoryReservation.total()).isEqualTo(before);
      assertThat(file).doesNotExist();
      assertThat(Files.readString(kept, ISO_8859_1).contains("secret")).isEqualTo(!encrypted);
      assertWhole(pages);
    }
  }

  private static void assertWhole(List<Page> pages) {
    for (int i = 0; i < pages.size(); i++) {
      GrowingRows read = new GrowingRows(TYPES);
      read.add(pages.get(i));
      assertThat(values(read)).isEqualTo(values(rows(i)));
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void fullBlocksLieOffTheHeapAsFarAsThereIsRoom(boolean askedBack) {
    long before = MemoryBudget.global().used();
    try (PageStore store =
        new PageStore(new SpillSpace(() -> directory.resolve("spill"), false, 600_000))) {
      List<Page> pages = fill(store);

      assertThat(PageStore.offHeapBytes()).isBetween(500_000L, 600_000L);
      if (askedBack) {
        assertThat(PageStore.reclaimOffHeap(1)).isGreaterThan(500_000);
        assertThat(PageStore.offHeapBytes()).isZero();
      }
      assertWhole(pages);
    }
    assertThat(PageStore.offHeapBytes()).isZero();
    assertThat(MemoryBudget.global().used()).isEqualTo(before);
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void aFullDiskIsAClearError() throws IOException {
    Path full = Files.createSymbolicLink(directory.resolve("spill"), Path.of("/dev/full"));
    try (PageStore store = new PageStore(new SpillSpace(() -> full, false, 0))) {
      fill(store);

      assertThatThrownBy(() -> PageStore.reclaim(1))
          .isInstanceOf(ColstoreException.class)
          .hasMessageContainingAll(directory.toString(), "No space left", "spark.local.dir");
    }
  }
}
