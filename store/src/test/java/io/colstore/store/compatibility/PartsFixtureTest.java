package io.colstore.store.compatibility;

import static io.colstore.store.testing.TestTable.range;
import static io.colstore.store.testing.TestTable.sorted;
import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.format.log.Action;
import io.colstore.store.format.log.Commit;
import io.colstore.store.maintenance.merge.MergeGoal;
import io.colstore.store.testing.SmallParts;
import io.colstore.store.testing.TableTest;
import io.colstore.store.testing.TestTable;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Reads a table with parts as it was first written, from a file that never changes. {@code
 * -Dcolstore.writeParts=FILE} has the present code write the same table into a new file.
 */
class PartsFixtureTest extends TableTest {
  private static final Path ZIP = Path.of("src/test/resources/parts.zip");

  /** The keys that are deleted by version 2, by 3, and after the checkpoint, by 65. */
  private static final List<List<Integer>> DELETED =
      List.of(List.of(3, 5), List.of(20, 35), List.of(50, 60));

  @BeforeAll
  static void writeIfAsked(@TempDir Path scratch) throws IOException {
    String file = System.getProperty("colstore.writeParts");
    if (file == null) {
      return;
    }
    SmallParts.of(2);
    TestTable sample =
        new TestTable(scratch.resolve("table"))
            .create("sortKey=k", "segmentRows=10", "deltaRows=0", "retention=36500 days");
    sample.append(range(0, 60));
    for (List<Integer> keys : DELETED) {
      while (keys.equals(DELETED.getLast()) && sample.table.latest().version() < 64) {
        sample.begin().once("filler", sample.table.latest().version()).commit();
      }
      sample.begin().deleteWhere(sample.between("k", keys.getFirst(), keys.getLast())).commit();
    }
    sample.append(range(60, 70));
    SmallParts.end();
    FixtureZip.pack(scratch, Path.of(file));
  }

  @BeforeEach
  void unpack() throws IOException {
    try (FileSystem zip = FileSystems.newFileSystem(ZIP)) {
      FixtureZip.unpackTable(zip, directory);
    }
  }

  private static List<String> expected(long keys, int deletes) {
    List<List<Object>> rows = new ArrayList<>(range(0, keys));
    DELETED
        .subList(0, deletes)
        .forEach(gone -> rows.removeAll(range(gone.getFirst(), gone.getLast())));
    return sorted(rows);
  }

  private List<String> rowsAt(long version) {
    return sorted(t.rows(t.table.at(version), Predicate.TRUE));
  }

  @Test
  void itHasEveryActionOnAPartAndReadsAtEachVersion() {
    assertThat(t.table.history(Commit::actions).stream().flatMap(List::stream).map(Action::tag))
        .contains(14, 15, 16);
    assertThat(rowsAt(1)).isEqualTo(expected(60, 0));
    assertThat(rowsAt(2)).isEqualTo(expected(60, 1));
    assertThat(rowsAt(3)).isEqualTo(expected(60, 2));
    assertThat(rowsAt(64)).isEqualTo(expected(60, 2));
    assertThat(rowsAt(66)).isEqualTo(expected(70, 3));
    assertThat(t.rows(t.table.latest(), t.between("k", 30, 42)))
        .containsExactlyInAnyOrderElementsOf(range(35, 42));
    assertThat(t.table.verify()).isEmpty();
  }

  @Test
  void itCanBeRestoredMergedAndVacuumed() {
    t.table.restore(2);
    t.table.merge(MergeGoal.FULL);
    t.table.vacuum(Duration.ZERO, false);
    t.table.forget();
    assertThat(sorted(t.rows())).isEqualTo(expected(60, 1));
    assertThat(t.table.verify()).isEmpty();
  }
}
