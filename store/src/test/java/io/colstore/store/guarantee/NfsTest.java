package io.colstore.store.guarantee;

import static io.colstore.store.testing.TestTable.range;
import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.store.io.FileKind;
import io.colstore.store.testing.TestTable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One machine's view of a table, through a model of an NFS client, while another writes. */
class NfsTest {
  private final Disk nfs = new Disk(new PageCache()).rememberMissingNames();
  private TestTable here;
  private TestTable elsewhere;
  private int links;

  @BeforeEach
  void mount(@TempDir Path directory) throws IOException {
    Path mounted = Files.createDirectory(directory.resolve("mount"));
    here = WatchedStorage.table(mounted.resolve("table"));
    elsewhere =
        WatchedStorage.table(
            Files.createSymbolicLink(directory.resolve("other"), mounted).resolve("table"));
  }

  @Test
  void aReaderSeesWhatWasMissingAMomentAgo() {
    nfs.run(() -> assertThat(here.table.find()).isNull());
    elsewhere.create();
    nfs.run(() -> assertThat(here.rows()).isEmpty());
    elsewhere.append(range(0, 3));
    nfs.run(() -> assertThat(here.rows()).isEqualTo(range(0, 3)));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aSmallAppendLandsOnceThoughTheAnswerIsLost(boolean stagedFileCleanedAway) {
    elsewhere.create();
    nfs.watch(
        (step, call) -> {
          if (call == Disk.Call.LINK && links++ == 0) {
            nfs.fail(Disk.Failure.LOST_ANSWER, step);
          } else if (links > 0 && stagedFileCleanedAway) {
            removeStagedFiles();
          }
        });

    nfs.run(() -> here.append(range(0, 3)));

    assertThat(elsewhere.rows()).isEqualTo(range(0, 3));
    assertThat(links).isEqualTo(1);
  }

  @Test
  void aSmallAppendDoesNotTakeAnEqualOneOfAnotherWriterForItself() {
    elsewhere.create();
    nfs.watch(
        (_, call) -> {
          if (call == Disk.Call.LINK && links++ == 0) {
            removeStagedFiles();
            elsewhere.append(range(0, 3));
          }
        });

    nfs.run(() -> here.append(range(0, 3)));

    assertThat(elsewhere.rows()).hasSize(6);
  }

  private void removeStagedFiles() {
    String staged = FileKind.LOG + "/staged";
    elsewhere.files(staged).forEach(file -> elsewhere.table.storage().delete(staged + "/" + file));
  }
}
