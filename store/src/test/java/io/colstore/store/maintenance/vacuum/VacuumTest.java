package io.colstore.store.maintenance.vacuum;

import static io.colstore.store.testing.TestTable.range;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.maintenance.merge.MergeGoal;
import io.colstore.store.table.Transaction;
import io.colstore.store.testing.TableTest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class VacuumTest extends TableTest {
  @Test
  void keepsRetainedVersionsAndRemovesTheRest() {
    t.create("deltaRows=0").append(range(0, 5));
    t.append(range(5, 10));
    t.table.merge(MergeGoal.FULL);
    assertThat(t.table.vacuum(Duration.ofHours(1), false)).isEmpty();
    assertThat(t.rows(t.table.at(1), Predicate.TRUE)).hasSize(5);
    List<Vacuum.Removed> planned = t.table.vacuum(Duration.ZERO, true);
    assertThat(t.files("data")).hasSize(4);
    assertThat(t.table.vacuum(Duration.ZERO, false))
        .hasSize(3)
        .containsExactlyInAnyOrderElementsOf(planned);
    assertThat(t.rows()).isEqualTo(range(0, 10));
    assertThatThrownBy(() -> t.table.restore(1)).hasMessageContaining("no version 1");
  }

  @Test
  void keepsTheFilesThatARestoreBroughtBack() {
    t.create("deltaRows=0").append(range(0, 5));
    t.begin().truncate().commit();
    t.table.restore(1);
    t.table.vacuum(Duration.ZERO, false);
    assertThat(t.rows()).isEqualTo(range(0, 5));
  }

  @Test
  void keepsAWriteInProgressAndForeignFilesButNotOldLeftovers() throws IOException {
    t.create("deltaRows=0");
    t.write(t.table.latest().definition(), range(0, 5));
    Path leftover = directory.resolve("data").resolve(t.files("data").getFirst());
    Path foreign = Files.writeString(directory.resolve("data/notes.txt"), "mine");
    for (Path old : List.of(leftover, foreign)) {
      Files.setLastModifiedTime(old, FileTime.from(Instant.now().minus(Duration.ofDays(2))));
    }
    Transaction writing = t.appending(range(0, 3));
    t.table.vacuum(Duration.ZERO, false);
    writing.commit();
    assertThat(t.rows()).isEqualTo(range(0, 3));
    assertThat(leftover).doesNotExist();
    t.table.drop();
    assertThat(t.files("data")).containsExactly("notes.txt");
  }

  @Test
  void keepsTheCommitsThatCarryTheDelta() {
    t.create();
    for (int i = 0; i < 140; i++) {
      t.append(range(i, i + 1));
    }
    t.table.vacuum(Duration.ZERO, false);
    t.table.forget();
    assertThat(t.rows()).isEqualTo(range(0, 140));
    t.table.merge(MergeGoal.TIDY);
    t.table.vacuum(Duration.ZERO, false);
    t.table.forget();
    assertThat(t.files("_log").size()).isLessThan(25);
    assertThat(t.rows()).isEqualTo(range(0, 140));
  }
}
