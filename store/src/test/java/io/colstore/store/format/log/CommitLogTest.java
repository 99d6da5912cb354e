package io.colstore.store.format.log;

import static io.colstore.store.testing.TestTable.range;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.store.error.DamagedFileException;
import io.colstore.store.io.ByteWriter;
import io.colstore.store.io.FileKind;
import io.colstore.store.io.Storage;
import io.colstore.store.table.Transaction;
import io.colstore.store.testing.TableTest;
import io.colstore.store.testing.TestTable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CommitLogTest extends TableTest {
  private void appendRows(int count) {
    for (int i = 0; i < count; i++) {
      t.append(range(i, i + 1));
    }
  }

  private Path file(FileKind kind, long version) {
    return directory.resolve(kind.name(version));
  }

  private static void flip(Path file, int at) throws IOException {
    byte[] bytes = Files.readAllBytes(file);
    bytes[at] ^= 1;
    Files.write(file, bytes);
  }

  @Test
  void opensFromACheckpointAndWithoutOne() throws IOException {
    t.create();
    appendRows(70);
    for (Path lost :
        List.of(
            directory.resolve(LogHead.NAME),
            file(FileKind.PACK, 64),
            file(FileKind.CHECKPOINT, 64))) {
      Files.delete(lost);
      t.table.forget();
      assertThat(t.rows()).isEqualTo(range(0, 70));
    }
  }

  @Test
  void aMissingCommitIsNamedAndNeverGivesAnOlderVersion() throws IOException {
    t.create();
    appendRows(5);
    for (int version : new int[] {5, 3}) {
      Path commit = file(FileKind.COMMIT, version);
      byte[] bytes = Files.readAllBytes(commit);
      Files.delete(commit);
      t.table.forget();
      assertThatThrownBy(t.table::latest)
          .isInstanceOf(DamagedFileException.class)
          .hasMessageContaining(commit.toString());
      Files.write(commit, bytes);
    }
  }

  @Test
  void everyFlippedByteOfACommitIsNoticed() throws IOException {
    t.create("deltaRows=0").append(range(0, 3));
    Path commit = file(FileKind.COMMIT, 1);
    for (int at = 0; at < Files.size(commit); at++) {
      flip(commit, at);
      t.table.forget();
      assertThatThrownBy(t.table::latest).hasMessageContaining(commit.toString());
      flip(commit, at);
    }
  }

  @Test
  void aWriterThatSleptThroughACleanUpCannotTakeAFreedVersion() {
    Snapshot seen = t.create("deltaRows=0").append(range(0, 1));
    Commit.Header header = new Commit.Header(2, 42, seen.commit().id(), 0, "LATE", 0, 0, List.of());
    appendRows(70);
    t.table.vacuum(Duration.ZERO, false);
    assertThat(file(FileKind.COMMIT, 2)).doesNotExist();
    assertThat(
            new CommitLog(t.table.storage())
                .append(new Commit(header, List.of()), new SnapshotBuilder(seen).snapshot(header)))
        .isFalse();
    assertThat(t.rows()).hasSize(71);
  }

  @Test
  void aNameThatIsDeletedAfterTheGuardCannotBePublished() {
    Storage storage = t.table.storage();
    storage.publish("_log/a", new byte[] {1}, () -> true);
    Storage.Outcome late =
        storage.publish(
            "_log/a",
            new byte[] {2},
            () -> {
              storage.delete("_log/a");
              return true;
            });
    assertThat(late).isEqualTo(Storage.Outcome.REFUSED);
    assertThat(storage.read("_log/a")).isNull();
  }

  @Test
  void aTableMadeAgainBehindTheCacheIsAnotherTable(@TempDir Path elsewhere) throws IOException {
    t.create().append(range(0, 2));
    assertThat(t.rows()).hasSize(2);
    new TestTable(elsewhere).create().append(range(5, 6));
    Files.move(directory.resolve("_log"), elsewhere.resolve("old"));
    Files.move(elsewhere.resolve("_log"), directory.resolve("_log"));
    assertThat(t.rows()).isEqualTo(range(5, 6));
  }

  @Test
  void unknownActionsAreSkippedAndUnknownFeaturesAreRefusedByName() throws IOException {
    Snapshot parent = t.create().append(range(0, 2));
    writeLaterCommit(parent, List.of(), List.of("teleport"));
    assertThat(t.rows()).hasSize(2);
    assertThatThrownBy(() -> t.append(range(0, 1))).hasMessageContaining("teleport");
    writeLaterCommit(parent, List.of("hologram"), List.of());
    t.table.forget();
    assertThatThrownBy(t.table::latest)
        .hasMessageContaining("hologram")
        .hasMessageContaining("later release");
  }

  private void writeLaterCommit(
      Snapshot parent, List<String> readerFeatures, List<String> writerFeatures)
      throws IOException {
    ByteWriter out = FileKind.COMMIT.start(2).writeLong(7).writeLong(parent.commit().id());
    out.writeList(readerFeatures, (name, to) -> to.writeString(name))
        .writeList(writerFeatures, (name, to) -> to.writeString(name));
    out.writeUnsigned(parent.commit().micros() + 1)
        .writeString("LATER")
        .writeUnsigned(0)
        .writeUnsigned(0);
    out.writeUnsigned(1).writeUnsigned(999).writeBytes(new byte[] {1, 2, 3});
    Files.write(file(FileKind.COMMIT, 2), FileKind.seal(out));
  }

  @Test
  void travelsByVersionAndByTime() {
    t.create();
    appendRows(3);
    List<Commit.Header> history = t.table.history();
    assertThat(history).extracting(Commit.Header::rowsAdded).containsExactly(0L, 1L, 1L, 1L);
    assertThat(t.table.asOf(history.get(2).time()).version()).isEqualTo(2);
    assertThat(t.table.asOf(history.get(2).time().minusNanos(1)).version()).isEqualTo(1);
    assertThatThrownBy(() -> t.table.asOf(Instant.EPOCH)).hasMessageContaining("no version as of");
    assertThatThrownBy(() -> t.table.at(4))
        .hasMessageContaining("no version 4")
        .hasMessageContaining("0 to 3");
  }

  @Test
  void anInterruptDoesNotLeaveACommitInDoubt() {
    t.create();
    Transaction transaction = t.appending(range(0, 1));
    Thread.currentThread().interrupt();
    transaction.commit();
    assertThat(Thread.interrupted()).isTrue();
    assertThat(t.rows()).hasSize(1);
  }
}
