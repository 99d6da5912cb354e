package io.colstore.store.testing;

import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Gives each test a directory, and ends the maintenance of its table afterwards. */
public abstract class TableTest {
  @TempDir protected Path directory;
  protected TestTable t;

  @BeforeEach
  final void openTable() {
    t = new TestTable(directory);
  }

  @AfterEach
  final void endMaintenance() {
    t.table.whileIdle(() -> {});
    SmallParts.end();
  }
}
