package io.colstore.store.guarantee;

import static io.colstore.store.testing.TestTable.range;
import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.store.format.log.Snapshot;
import io.colstore.store.io.FileKind;
import io.colstore.store.testing.Effort;
import io.colstore.store.testing.SmallParts;
import io.colstore.store.testing.TableTest;
import io.colstore.store.testing.TestTable;
import io.colstore.store.write.commit.Committer;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Loses power, or has the disk fail, at each call that each operation makes to the file system. */
class FaultTest extends TableTest {
  private static final List<List<Object>> LATER =
      range(TableOperation.OTHER_KEYS, TableOperation.OTHER_KEYS + 8);
  private static final Logger WARNINGS = Logger.getLogger(Committer.class.getName());
  private static int powerLosses;
  private static int failures;
  private static int reopened;

  private final Random random = new Random(1);
  private final Map<Image, TableContents> seen = new HashMap<>();
  private final List<Disk.Call> calls = new ArrayList<>();
  private TableOperation operation;
  private Path root;
  private TestTable live;
  private Image start;
  private long startVersion;
  private TableContents before;
  private TableContents after;

  /** A checkpoint that fails is logged, which here would happen hundreds of times. */
  @BeforeAll
  static void silence() {
    WARNINGS.setLevel(Level.OFF);
  }

  @AfterAll
  static void report() {
    WARNINGS.setLevel(null);
    Effort.report(
        "faults: %,d losses of power, %,d failing disks, %,d different tables reopened",
        powerLosses, failures, reopened);
  }

  @ParameterizedTest
  @EnumSource
  void leavesTheOldVersionOrTheNew(TableOperation operation) {
    this.operation = operation;
    root = directory.resolve("live");
    new Image(Map.of()).writeTo(root);
    live = WatchedStorage.table(root.resolve("table"));
    operation.prepare(live, 0);
    start = Image.of(root);
    before = TableContents.of(live);
    startVersion = operation == TableOperation.CREATE ? -1 : live.table.latest().version();
    losePowerAtEachStep();
    Disk.Failure[] kinds = Disk.Failure.values();
    // The quick form samples the steps, but for the links and syncs of short operations.
    int stride = Effort.LONG ? 1 : Math.ceilDiv(calls.size(), 60);
    for (int step = 0; step < calls.size(); step++) {
      boolean decisive = calls.get(step) == Disk.Call.LINK || calls.get(step) == Disk.Call.SYNC;
      for (Disk.Failure kind : kinds) {
        boolean chosen = (decisive && stride == 1) || random.nextInt(kinds.length * stride) == 0;
        if ((chosen || Effort.LONG) && kind.differsAt(calls.get(step))) {
          fail(kind, step);
        }
      }
    }
    live.table.forget();
  }

  @ParameterizedTest
  @MethodSource("io.colstore.store.guarantee.TableOperation#onParts")
  void soDoesATableWithParts(TableOperation operation) {
    SmallParts.of(2);
    leavesTheOldVersionOrTheNew(operation);
  }

  private PageCache reset() {
    start.writeTo(root);
    live.table.forget();
    return new PageCache(root);
  }

  private void losePowerAtEachStep() {
    PageCache cache = reset();
    Map<Image, String> images = new LinkedHashMap<>();
    new Disk(cache)
        .watch(
            (step, call) -> {
              calls.add(call);
              if (call != Disk.Call.READ
                  && (call != Disk.Call.DELETE || Effort.LONG || step % 8 == 0)) {
                images(cache)
                    .forEach(image -> images.putIfAbsent(image, call + " at step " + step));
              }
            })
        .run(() -> operation.run(live));
    after = TableContents.of(live);
    assertThat(live.table.latest().version()).isGreaterThan(startVersion);
    images.forEach(
        (image, step) ->
            assertThat(reopen(image, step)).as("power lost before " + step).isIn(before, after));
    assertSurvives(cache, "the end", after);
    if (operation == TableOperation.CHECKPOINT) {
      assertThat(live.files(FileKind.LOG)).anyMatch(name -> name.endsWith(".checkpoint"));
    }
  }

  private List<Image> images(PageCache cache) {
    List<PageCache.Loss> losses = new ArrayList<>(List.of(PageCache.Loss.values()));
    losses.addAll(Collections.nCopies(Effort.of(0, 3), PageCache.Loss.AT_RANDOM));
    powerLosses += losses.size();
    return losses.stream().map(loss -> cache.after(loss, random)).toList();
  }

  private void fail(Disk.Failure kind, int step) {
    failures++;
    String where = kind + " of " + calls.get(step) + " at step " + step;
    PageCache cache = reset();
    Object[] possible = {after};
    try {
      new Disk(cache).fail(kind, step).run(() -> operation.run(live));
    } catch (Committer.InDoubtException e) {
      possible = new Object[] {before, after};
    } catch (UncheckedIOException e) {
      assertThat(e).as(where).hasMessageContaining(directory.toString());
      // Building an index is a change of the definition and then merges.
      possible =
          operation == TableOperation.INDEX ? new Object[] {before, after} : new Object[] {before};
    }
    assertThat(TableContents.of(live)).as(where).isIn(possible);
    assertSurvives(cache, where, possible);

    // The disk works again, and the same process goes on.
    new Disk(cache)
        .run(
            () -> {
              if (live.table.find() == null) {
                operation.run(live);
              }
              TableContents now = TableContents.of(live);
              live.append(LATER);
              assertSurvives(cache, "a write after " + where, now.withOthers(LATER));
            });
  }

  private void assertSurvives(PageCache cache, String where, Object... possible) {
    for (PageCache.Loss loss : PageCache.Loss.values()) {
      if (loss == PageCache.Loss.EVERYTHING
          || (loss == PageCache.Loss.AT_RANDOM && Effort.LONG)
          || where.equals("the end")) {
        powerLosses++;
        assertThat(reopen(cache.after(loss, random), where))
            .as("power lost after %s, and with it %s", where, loss)
            .isIn(possible);
      }
    }
  }

  /** Opens the files as a new process would, and checks that they are a sound, writable table. */
  private TableContents reopen(Image image, String where) {
    return seen.computeIfAbsent(
        image,
        _ -> {
          reopened++;
          image.writeTo(directory.resolve("copy"));
          TestTable copy = WatchedStorage.table(directory.resolve("copy/table"));
          try {
            TableContents contents = TableContents.of(copy);
            if (contents.equals(TableContents.NO_TABLE)) {
              operation.run(copy);
            }
            Snapshot latest = copy.table.latest();
            assertThat(latest.version()).isGreaterThanOrEqualTo(startVersion);
            if (startVersion >= latest.expired().version()) {
              assertThat(TableContents.of(copy, copy.table.at(startVersion))).isEqualTo(before);
            }
            // This also writes the head anew, which may be torn.
            copy.begin().once("reopened", 0).commit();
            assertThat(copy.table.verify()).isEmpty();
            return contents;
          } catch (RuntimeException | AssertionError e) {
            throw new AssertionError("After " + where + ": " + e, e);
          } finally {
            copy.table.forget();
          }
        });
  }
}
