package io.colstore.store.guarantee;

import static io.colstore.store.testing.TestTable.range;
import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.store.error.ColstoreException;
import io.colstore.store.error.ConflictException;
import io.colstore.store.format.log.CommitLog;
import io.colstore.store.io.FileKind;
import io.colstore.store.maintenance.merge.MergeGoal;
import io.colstore.store.testing.Effort;
import io.colstore.store.testing.SmallParts;
import io.colstore.store.testing.TableTest;
import io.colstore.store.testing.TestTable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntConsumer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Pauses each operation at each of its calls to the file system, while another process writes,
 * merges, and cleans away the log past the version that the operation was about to create.
 */
class PauseTest extends TableTest {
  private static final List<List<Object>> OTHERS =
      range(TableOperation.OTHER_KEYS, TableOperation.OTHER_KEYS + 3);
  private static int pauses;
  private static int conflicts;

  private final Random random = new Random(1);
  private TestTable live;
  private TestTable other;
  private Image start;

  @AfterAll
  static void report() {
    Effort.report(
        "pauses: %,d across a clean-up, of which %,d ended in a conflict", pauses, conflicts);
  }

  private void prepare(TableOperation operation) throws IOException {
    live = WatchedStorage.table(directory.resolve("table"));
    operation.prepare(live, 60);
    start = Image.of(directory.resolve("table"));
    // Under another name, the table shares no cache and no lock of this JVM.
    other =
        WatchedStorage.table(
            Files.createSymbolicLink(directory.resolve("other"), Path.of("table")));
  }

  @AfterEach
  void forget() {
    live.table.forget();
    other.table.forget();
  }

  private void overtake() {
    long aimedAt = other.table.latest().version() + 1;
    other.append(OTHERS);
    other.table.merge(MergeGoal.FULL);
    long checkpoint = (aimedAt / CommitLog.CHECKPOINT_INTERVAL + 1) * CommitLog.CHECKPOINT_INTERVAL;
    for (long version = other.table.latest().version(); version < checkpoint; version++) {
      other.begin().once("other", version).commit();
    }
    other.table.vacuum(Duration.ZERO, false);
    assertThat(other.table.storage().find(FileKind.COMMIT.name(aimedAt))).isNull();
  }

  /** Runs work once to count its steps, and gives the chosen ones to a test. */
  private void forSteps(Runnable work, IntConsumer test) {
    List<Disk.Call> calls = new ArrayList<>();
    forget();
    new Disk(new PageCache()).watch((_, call) -> calls.add(call)).run(work);
    int firstLink = calls.indexOf(Disk.Call.LINK);
    for (int step = 0; step < calls.size(); step++) {
      boolean atCommit = step >= firstLink - 4 && step <= firstLink + 1;
      if (Effort.LONG || atCommit || random.nextInt(calls.size()) < 5) {
        test.accept(step);
      }
    }
  }

  private void pausedAt(int step, Runnable work, Runnable meanwhile) {
    pauses++;
    start.writeTo(directory.resolve("table"));
    forget();
    boolean[] paused = {false};
    new Disk(new PageCache())
        .watch(
            (at, _) -> {
              if (at == step) {
                paused[0] = true;
                meanwhile.run();
              }
            })
        .run(work);
    if (!paused[0]) {
      meanwhile.run();
    }
  }

  @ParameterizedTest
  @EnumSource(names = "CREATE", mode = EnumSource.Mode.EXCLUDE)
  void aWriterLandsOnceOrSaysThatItDidNot(TableOperation operation) throws IOException {
    prepare(operation);
    TableContents before = TableContents.of(live);
    operation.run(live);
    TableContents after = TableContents.of(live);
    start.writeTo(directory.resolve("table"));
    forSteps(
        () -> operation.run(live),
        step -> {
          List<TableContents> possible = new ArrayList<>(List.of(after.withOthers(OTHERS)));
          try {
            pausedAt(step, () -> operation.run(live), this::overtake);
            if (operation == TableOperation.OVERWRITE || operation == TableOperation.RESTORE) {
              possible.add(after);
            }
          } catch (ColstoreException e) {
            conflicts++;
            assertRefusal(operation, e, step);
            possible = List.of(before.withOthers(OTHERS));
          }
          assertThat(TableContents.of(other)).as("paused at step " + step).isIn(possible);
          forget();
          assertThat(TableContents.of(live)).as("paused at step " + step).isIn(possible);
          assertThat(live.table.verify()).as("paused at step " + step).isEmpty();
        });
  }

  @ParameterizedTest
  @MethodSource("io.colstore.store.guarantee.TableOperation#onParts")
  void soDoesOneOfATableWithParts(TableOperation operation) throws IOException {
    SmallParts.of(2);
    aWriterLandsOnceOrSaysThatItDidNot(operation);
  }

  /** Only a statement that depends on rows of a version that is gone may lose. */
  private static void assertRefusal(TableOperation operation, ColstoreException refusal, int step) {
    boolean expected =
        switch (operation) {
          case DELETE, UPDATE, OVERWRITE -> refusal instanceof ConflictException;
          case RESTORE -> refusal.getMessage().matches(".*(no version 3|3 was vacuumed).*");
          default -> false;
        };
    if (!expected) {
      throw new AssertionError("Paused at step " + step + ": " + refusal, refusal);
    }
  }

  @Test
  void openingListingAndVerifyingSeeNoDamage() throws IOException {
    prepare(TableOperation.SMALL_WRITE);
    long version = live.table.latest().version();
    List<Runnable> readers =
        List.of(
            () -> assertThat(live.table.latest().version()).isGreaterThanOrEqualTo(version),
            () ->
                assertThat(live.table.history().getLast().version())
                    .isGreaterThanOrEqualTo(version),
            () ->
                assertThat(live.table.asOf(Instant.MAX).version()).isGreaterThanOrEqualTo(version),
            () -> assertThat(live.table.verify()).isEmpty());
    for (Runnable reader : readers) {
      start.writeTo(directory.resolve("table"));
      forSteps(reader, step -> pausedAt(step, reader, this::overtake));
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aVacuumLeavesATableThatWasMadeAgainAlone(boolean dropped) throws IOException {
    prepare(TableOperation.VACUUM);
    List<Integer> deletions = new ArrayList<>();
    forget();
    new Disk(new PageCache())
        .watch(
            (step, call) -> {
              if (call == Disk.Call.DELETE
                  && other
                      .files(FileKind.LOG)
                      .contains(Path.of(FileKind.COMMIT.name(1)).toFile().getName())) {
                deletions.add(step);
              }
            })
        .run(() -> TableOperation.VACUUM.run(live));

    // These remove the last data file, and then the two commits that the new table has too.
    for (int step : deletions.subList(deletions.size() - 3, deletions.size())) {
      pausedAt(
          step,
          () -> TableOperation.VACUUM.run(live),
          () -> {
            if (dropped) {
              live.table.drop();
            } else {
              new Image(Map.of()).writeTo(directory.resolve("table"));
            }
            live.create().append(OTHERS);
          });
      forget();
      assertThat(live.rows()).as("paused at step " + step).isEqualTo(OTHERS);
    }
  }
}
