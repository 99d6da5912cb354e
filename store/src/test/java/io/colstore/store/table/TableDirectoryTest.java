package io.colstore.store.table;

import static io.colstore.store.testing.TestTable.range;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.store.maintenance.merge.MergeGoal;
import io.colstore.store.testing.TableTest;
import io.colstore.store.testing.TestTable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TableDirectoryTest extends TableTest {
  @Test
  void leavesAStreamsCheckpointAlone() throws IOException {
    Path offsets = Files.createDirectories(directory.resolve("_checkpoints/offsets")).resolve("0");
    Files.setLastModifiedTime(Files.writeString(offsets, "v1"), FileTime.fromMillis(0));

    t.create().append(range(0, 3));
    t.table.merge(MergeGoal.FULL);
    t.table.vacuum(Duration.ZERO, false);
    assertThat(t.table.verify()).isEmpty();
    t.table.drop();

    assertThat(directory.toFile().list()).containsExactly("_checkpoints");
    assertThat(offsets).hasContent("v1");
  }

  @ParameterizedTest
  @ValueSource(strings = {"_delta_log", "_spark_metadata", ".hoodie", "_day=mon", "_log/x", "day"})
  void refusesTheDirectoryOfAnotherFormat(String entry) throws IOException {
    Files.createDirectories(directory.resolve(entry));
    assertThatThrownBy(t::create).hasMessageContaining("not empty");
  }

  @ParameterizedTest
  @ValueSource(strings = {"day=tue", "year=1/day=tue", "data"})
  void refusesATableInsideATable(String inner) {
    t.create();
    assertThatThrownBy(new TestTable(directory.resolve(inner))::create)
        .hasMessageContainingAll("inside the table " + directory + ",", "partition");
    assertThat(directory.toFile().list()).containsExactly("_log");
  }

  @Test
  void aTableThatIsAlreadyInsideAnotherKeepsWorking() throws IOException {
    new TestTable(directory.resolve(".inner")).create();
    t.create();
    TestTable inner =
        new TestTable(Files.move(directory.resolve(".inner"), directory.resolve("day=tue")));
    inner.append(range(0, 3));
    t.table.drop();
    assertThat(inner.rows()).isEqualTo(range(0, 3));
  }
}
