package io.colstore.store.maintenance.vacuum;

import static io.colstore.store.testing.TestTable.range;
import static io.colstore.store.testing.TestTable.row;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Type;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.guarantee.WatchedStorage;
import io.colstore.store.io.FileKind;
import io.colstore.store.maintenance.merge.MergeGoal;
import io.colstore.store.read.feed.Feed;
import io.colstore.store.testing.SmallParts;
import io.colstore.store.testing.TableTest;
import io.colstore.store.testing.TestTable;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ErasureTest extends TableTest {
  /** Above every other value, so that statistics and key bounds hold it. */
  private static final String SECRET = "~secret";

  enum Removal {
    DELETE,
    UPSERT,
    OVERWRITE,
    REPLACE,
    RESTORE,
    DROP_COLUMN
  }

  @BeforeEach
  void spendNoTimeOnSyncs() {
    t = WatchedStorage.table(directory);
  }

  private List<String> holders() {
    return Stream.of(FileKind.LOG, FileKind.LOG + "/staged", FileKind.DATA)
        .flatMap(folder -> t.files(folder).stream().map(file -> folder + "/" + file))
        .filter(name -> new String(t.table.storage().read(name), ISO_8859_1).contains(SECRET))
        .toList();
  }

  private void fillUpTo(long version) {
    for (long at = t.table.latest().version(); at < version; at++) {
      t.append(range(100 + at, 101 + at));
    }
  }

  private void erase() {
    t.table.merge(MergeGoal.FULL);
    List<List<Object>> rows = t.rows();
    assertThat(holders()).isNotEmpty();
    List<Vacuum.Removed> planned = t.table.vacuum(Duration.ZERO, true);
    assertThat(t.table.vacuum(Duration.ZERO, false)).containsExactlyInAnyOrderElementsOf(planned);
    assertThat(holders()).isEmpty();
    t.table.forget();
    assertThat(t.rows()).isEqualTo(rows);
    assertThat(t.table.verify()).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void noFileHoldsARemovedValueWhereverTheCheckpointsFall(Removal removal) {
    for (int removedAt : new int[] {3, 63, 64, 65}) {
      for (boolean merged : new boolean[] {false, true}) {
        t.create(
            "primaryKey=k", "index=s", removal == Removal.DROP_COLUMN ? "sortKey=k" : "sortKey=s");
        t.append(List.of(row(1, 1, SECRET), row(2, 2, "stays")));
        if (merged) {
          t.table.merge(MergeGoal.FULL);
        }
        fillUpTo(removedAt - 1);
        remove(removal);
        erase();
        t.table.drop();
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void norDoesAPart(Removal removal) {
    SmallParts.of(2);
    t.create(
        "primaryKey=k",
        "segmentRows=1",
        "deltaRows=0",
        removal == Removal.DROP_COLUMN ? "sortKey=k" : "sortKey=s");
    List<List<Object>> rows = new ArrayList<>(range(2, 9));
    rows.add(row(1, 1, SECRET));
    t.append(rows);
    assertThat(holders()).anyMatch(FileKind.PART::names);
    remove(removal);
    erase();
  }

  private void remove(Removal removal) {
    List<Field> columns = t.table.latest().definition().schema().columns();
    switch (removal) {
      case DELETE -> t.begin().deleteWhere(t.between("k", 1, 2)).commit();
      case UPSERT -> t.append(List.of(row(1, 1, null)));
      case OVERWRITE -> t.appending(range(0, 2)).truncate().commit();
      case REPLACE -> t.alter(table -> table.withColumns(columns));
      case RESTORE -> t.table.restore(0);
      case DROP_COLUMN -> t.alter(table -> table.withSchema(columns.subList(0, 2)));
    }
  }

  @Test
  void aFieldInsideAnArrayAndTheCommitOfAKilledWriterGoToo() throws IOException {
    Field element = Field.of("element", new Type.Struct(List.of(TestTable.KEY, TestTable.TEXT)));
    t.create(List.of(Field.of("items", new Type.Repeated(element, false))), "deltaRows=0");
    t.append(List.of(row(List.of(row(1, SECRET)))));
    Field items = t.column("items");
    Field stored = items.type().children().getFirst();
    Field narrower = stored.withType(new Type.Struct(stored.type().children().subList(0, 1)));
    t.alter(table -> table.withSchema(List.of(items.withType(new Type.Repeated(narrower, false)))));
    Files.writeString(directory.resolve("_log/staged/00000000000000000003.commit.killed"), SECRET);

    erase();
  }

  @Test
  void aStreamThatHadCaughtUpGoesOn() {
    t.create().append(List.of(row(1, 1, SECRET), row(2, 2, "stays")));
    long deleted = t.begin().deleteWhere(t.between("k", 1, 2)).commit().version();
    erase();
    t.table.vacuum(Duration.ofHours(24), false);
    Snapshot latest = t.append(range(3, 4));

    Feed feed = new Feed(t.table.storage(), latest.definition(), Feed.OnChange.STOP);
    Feed.Place from = new Feed.Place(deleted + 1, false, 0);
    assertThat(
            t.rows(feed.tasks(from, feed.advance(from, Feed.Limit.NONE, latest), latest), latest))
        .isEqualTo(range(3, 4));
  }

  @Test
  void takesNoExtraVersionsIfThereIsNothingToErase() {
    t.create("deltaRows=0").append(range(0, 3));
    t.append(range(3, 6));
    t.table.merge(MergeGoal.FULL);
    t.table.vacuum(Duration.ZERO, false);
    assertThat(t.table.latest().version()).isEqualTo(4);

    t.begin().truncate().commit();
    t.table.vacuum(Duration.ZERO, false);
    assertThat(t.table.vacuum(Duration.ZERO, false)).isEmpty();
    assertThat(t.table.latest().version()).isEqualTo(65);
  }
}
