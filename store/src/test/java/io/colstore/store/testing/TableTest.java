package io.colstore.store.testing;

import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.memory.MappedFiles;
import io.colstore.memory.MemoryBudget;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Gives each test a directory, and checks that it leaves no memory or mapping behind. */
public abstract class TableTest {
  @TempDir protected Path directory;
  protected TestTable t;
  private long usedBefore;

  @BeforeEach
  final void openTable() {
    t = new TestTable(directory);
    usedBefore = MemoryBudget.global().used();
  }

  @AfterEach
  final void checkNothingLeaks() {
    t.table.whileIdle(() -> {});
    assertThat(MappedFiles.global().leases()).as("open mappings").isZero();
    assertThat(MemoryBudget.global().used()).as("off-heap bytes").isLessThanOrEqualTo(usedBefore);
  }
}
