package io.colstore.store.guarantee;

import static io.colstore.store.testing.TestTable.range;
import static io.colstore.store.testing.TestTable.row;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.memory.Kernels;
import io.colstore.memory.MappedFiles;
import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.error.DamagedFileException;
import io.colstore.store.format.log.Action;
import io.colstore.store.format.log.CommitLog;
import io.colstore.store.format.log.LiveSegment;
import io.colstore.store.format.log.LogHead;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.format.segment.DeletionVector;
import io.colstore.store.format.segment.Segment;
import io.colstore.store.io.ByteWriter;
import io.colstore.store.io.FileKind;
import io.colstore.store.maintenance.merge.MergeGoal;
import io.colstore.store.maintenance.verify.Fault;
import io.colstore.store.testing.Effort;
import io.colstore.store.testing.SmallParts;
import io.colstore.store.testing.TableTest;
import io.colstore.store.testing.TestTable;
import io.colstore.store.write.commit.Committer;
import io.colstore.store.write.commit.MovesFile;
import io.colstore.store.write.commit.RowPositions;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.roaringbitmap.RoaringBitmap;

/** Flips, cuts and removes each file of a table that has every kind of file. */
class DamageTest extends TableTest {
  private static int damages;
  private static int errors;
  private static int answers;

  private final Random random = new Random(1);
  private final Map<String, Supplier<Object>> questions = new LinkedHashMap<>();
  private final Map<String, Object> right = new HashMap<>();
  private Image sound;

  @AfterAll
  static void report() {
    Effort.report(
        "damage: %,d damaged tables gave %,d right answers and %,d errors that name the file",
        damages, answers, errors);
  }

  /** Makes the table, and returns the version before its last merge. */
  static Snapshot fill(TestTable t) {
    t.create("sortKey=k", "deltaRows=5").append(range(0, 30));
    for (long version = 2; version <= 65; version++) {
      if (version == 55 || version == 60 || version >= 64) {
        t.append(range(version, version + 1));
      } else {
        t.begin().once("filler", version).commit();
      }
    }
    t.table.vacuum(Duration.ofNanos(1), false);
    Snapshot unmerged = t.alter(table -> table.withIndex("by_n", "n"));
    t.table.merge(MergeGoal.INDEXES);
    LiveSegment merged = t.table.latest().segments().iterator().next();
    DeletionVector inFile =
        DeletionVector.NONE.plus(RoaringBitmap.bitmapOf(1, 8)).spill(t.table.storage());
    new Committer(new CommitLog(t.table.storage()))
        .commit(
            "DELETE",
            (_, draft) -> draft.add(new Action.PutSegment(new LiveSegment(merged.info(), inFile))));
    t.begin().deleteWhere(t.between("k", 28, 56)).commit();
    SmallParts.of(1);
    t.alter(table -> table.withProperties(Map.of("segmentRows", "2")));
    t.append(range(80, 86));
    t.alter(table -> table.withProperties(Map.of("segmentRows", "9000")));
    t.begin().deleteWhere(t.between("k", 80, 83)).commit();
    SmallParts.end();
    t.append(range(70, 72));
    return unmerged;
  }

  @BeforeEach
  void fillAndAsk() {
    t = WatchedStorage.table(directory);
    Snapshot unmerged = fill(t);
    long merged = t.table.latest().segments().loose().keySet().iterator().next();
    long inPart = t.table.latest().segments().iterator().next().id();
    long lastVersion = t.table.latest().version();
    RowPositions moved = RowPositions.all(t.table.storage(), unmerged);
    Predicate indexed = t.between("n", 1, 2);
    questions.put("version", () -> t.table.latest().version());
    questions.put("rows", t::rows);
    questions.put("lookup", () -> t.rows(t.table.latest(), indexed));
    questions.put("old rows", () -> t.rows(t.table.at(65), Predicate.TRUE));
    questions.put("rows before a patch", () -> t.rows(t.table.at(lastVersion - 2), Predicate.TRUE));
    questions.put("by id", () -> t.table.latest().segment(inPart).liveRows());
    questions.put("history", t.table::history);
    questions.put("moves", () -> MovesFile.follow(t.table.storage(), merged, moved.copy(), 0));
    questions.forEach((name, question) -> right.put(name, question.get()));
    sound = Image.of(directory);
    assertThat(t.table.verify()).isEmpty();
    assertThat(
            sound.files().keySet().stream().map(name -> name.replaceAll(".*[./]", "")).distinct())
        .containsExactlyInAnyOrder(
            "commit", "checkpoint", "rows", "head", "seg", "del", "moves", "part");
  }

  /** Replaces a file, or with null removes it. */
  private void set(String name, byte[] bytes) throws IOException {
    Path file = directory.resolve(name);
    MappedFiles.global().forget(file);
    Files.deleteIfExists(file);
    if (bytes != null) {
      Files.write(file, bytes);
    }
  }

  private void assertNoWrongAnswer(String name, String damage) {
    questions.forEach(
        (question, ask) -> {
          try {
            assertThat(ask.get())
                .as("%s with %s %s", question, name, damage)
                .isEqualTo(right.get(question));
            answers++;
          } catch (ColstoreException e) {
            // A flip in a segment's format version reads as a later release's file.
            assertThat(
                    e instanceof DamagedFileException
                        || e.getMessage().contains("uses format version"))
                .as("%s", e)
                .isTrue();
            assertThat(e)
                .as("%s with %s %s", question, name, damage)
                .hasMessageContaining(directory.resolve(name).toString());
            errors++;
          }
        });
  }

  private void assertNoticed(String name, byte[] bytes, String damage) throws IOException {
    damages++;
    set(name, bytes);
    t.table.forget();
    assertNoWrongAnswer(name, damage);
    // A writer that is killed can leave these out, and a loss of power can leave the head empty.
    boolean harmless =
        name.equals(LogHead.NAME)
            ? bytes == null || bytes.length == 0
            : bytes == null && name.endsWith(".rows");
    assertThat(t.table.verify())
        .as("%s %s", name, damage)
        .extracting(Fault::file)
        .isEqualTo(harmless ? List.of() : List.of(directory.resolve(name).toString()));
    set(name, sound.bytes(name));
  }

  /** Places a step apart in the long form. Otherwise both ends, and a few between. */
  private int[] places(int length, int few, int step) {
    return Effort.LONG
        ? IntStream.iterate(0, at -> at < length, at -> at + step).toArray()
        : IntStream.concat(IntStream.of(0, length - 1), random.ints(few + length / 200, 0, length))
            .toArray();
  }

  @Test
  void aFlippedByte() throws IOException {
    for (String name : sound.files().keySet()) {
      for (int at : places(sound.bytes(name).length, 8, 1)) {
        byte[] bytes = sound.bytes(name);
        bytes[at] ^=
            (byte) (random.nextBoolean() ? 1 << random.nextInt(8) : random.nextInt(1, 256));
        assertNoticed(name, bytes, "flipped at " + at);
      }
    }
  }

  @Test
  void aFileThatIsCutShort() throws IOException {
    for (String name : sound.files().keySet()) {
      for (int length : places(sound.bytes(name).length, 1, 7)) {
        assertNoticed(name, Arrays.copyOf(sound.bytes(name), length), "cut to " + length);
      }
    }
  }

  @Test
  void aFileThatIsMissingOrHoldsAnother() throws IOException {
    String other = sound.files().keySet().stream().reduce((_, last) -> last).orElseThrow();
    for (String name : sound.files().keySet()) {
      assertNoticed(name, null, "missing");
      assertNoticed(name, sound.bytes(other), "overwritten");
      other = name;
    }
  }

  @Test
  void aFileThatGoesWhileTheTableIsOpen() throws IOException {
    for (String name : sound.files().keySet()) {
      t.rows();
      Files.delete(directory.resolve(name));
      assertNoWrongAnswer(name, "missing");
      set(name, sound.bytes(name));
    }
  }

  @Test
  void aMissingCommitPastAStaleHeadIsNotTheEnd() throws IOException {
    long version = t.table.latest().version() - 1;
    set(LogHead.NAME, FileKind.seal(new ByteWriter().writeLong(version - 1)));
    assertNoticed(FileKind.COMMIT.name(version), null, "missing");
  }

  @Test
  void aVacuumOfADamagedTableTakesNothingThatItsRepairNeeds() throws IOException {
    for (String name : sound.files().keySet()) {
      sound.writeTo(directory);
      set(name, new byte[20]);
      t.table.forget();
      try {
        t.table.vacuum(Duration.ZERO, false);
      } catch (DamagedFileException e) {
        assertThat(e).hasMessageContaining(name);
      }
      set(name, sound.bytes(name));
      t.table.forget();
      assertThat(t.rows()).as(name).isEqualTo(right.get("rows"));
    }
  }

  @Test
  void aSegmentThatIsCutWhileItIsMappedDoesNotCrashTheJvm() throws IOException {
    List<List<Object>> rows =
        LongStream.range(0, 9000).mapToObj(k -> row(k, random.nextInt(), "")).toList();
    long id = List.copyOf(t.append(rows).segments()).getLast().id();
    Path file = directory.resolve(FileKind.SEGMENT.name(id));
    int column = t.column("n").id();
    try (Segment segment = Segment.open(t.table.storage(), id, Kernels.of(true));
        RandomAccessFile cutter = new RandomAccessFile(file.toFile(), "rw")) {
      cutter.setLength(100);
      assertThatThrownBy(() -> segment.values(column))
          .isInstanceOf(DamagedFileException.class)
          .hasMessageContaining(file.toString());
    }
  }
}
