package io.colstore.store.read.delta;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.memory.MemoryBudget;
import io.colstore.memory.MemoryLimitException;
import io.colstore.store.data.arrow.RandomRows;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.error.DamagedFileException;
import io.colstore.store.format.column.NormalizedKeys;
import io.colstore.store.format.log.Action;
import io.colstore.store.format.log.CommitLog;
import io.colstore.store.format.log.DeltaState;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.io.FileKind;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DeltaTest {
  private static final List<Field> ONE_LONG = List.of(Field.of("id", Type.Primitive.BIGINT));

  private final MemoryBudget budget = MemoryBudget.global();
  private final long limit = budget.limit();
  @TempDir Path directory;
  private DeltaLog table;
  private long usedBefore;

  @BeforeEach
  void startEmpty() {
    Delta.CACHE.removeIdle(Duration.ZERO);
    usedBefore = budget.used();
    table = new DeltaLog(directory.resolve("ids"), ONE_LONG, Map.of("primaryKey", "id"));
  }

  @AfterEach
  void allMemoryComesBack() {
    budget.setLimit(limit);
    Delta.forget(table.storage);
    assertThat(budget.used()).isEqualTo(usedBefore);
  }

  private Snapshot appendEach(int from, int to) {
    LongStream.range(from, to).forEach(table::append);
    return table.latest;
  }

  @Test
  void everySnapshotSeesItsOwnRowsOfEveryType() {
    table = new DeltaLog(directory.resolve("all"), RandomRows.everyType(), Map.of());
    RandomRows random = new RandomRows(3);
    List<Value> all = new ArrayList<>();
    List<Snapshot> snapshots = new ArrayList<>(List.of(table.latest));
    for (int commit = 0; commit < 70; commit++) {
      StructVector rows = random.rows(table.columns(), 1 + commit % 4);
      all.addAll(RandomRows.values(rows));
      snapshots.add(table.append(rows));
    }
    for (int version : new int[] {0, 1, 30, 2, 64, 70, 63}) {
      Snapshot snapshot = snapshots.get(version);
      assertThat(table.read(snapshot)).isEqualTo(all.subList(0, snapshot.delta().rows()));
    }
  }

  @Test
  void oldRowsAreReadInEachVersionsSchema() {
    table =
        new DeltaLog(
            directory.resolve("changed"), List.of(Field.of("a", Type.Primitive.INT)), Map.of());
    Snapshot narrow = appendEach(0, 20);
    Field wide = table.columns().getFirst().withType(Type.Primitive.DOUBLE);
    Field added = Field.of("b", Type.Primitive.INT).withInitial(new Value.OfLong(7));
    table.commit(new Action.Define(narrow.definition().withSchema(List.of(added, wide))));
    while (table.latest.version() < CommitLog.CHECKPOINT_INTERVAL) {
      table.append(new RandomRows(1).rows(table.columns(), 1));
    }
    assertThat(table.read(table.latest).get(3))
        .isEqualTo(
            new Value.Items(List.of(new Value.OfLong(7), new Value.OfLong(Scalars.fromDouble(3)))));
    assertThat(table.readLongs(narrow)).isEqualTo(LongStream.range(0, 20).toArray());
  }

  @Test
  void aColdReplayReadsPacksInsteadOfCommits() {
    DeltaState.Mark merged = appendEach(0, 10).delta().end(11);
    appendEach(10, 150);
    table.commit(new Action.TrimDelta(merged));
    table.deleteCommits(1, 128);
    assertThat(table.readLongs(table.latest)).isEqualTo(LongStream.range(10, 150).toArray());
  }

  @Test
  void aDamagedOrMissingPackIsPassedOver() throws IOException {
    appendEach(0, 130);
    Files.write(directory.resolve("ids").resolve(FileKind.PACK.name(64)), new byte[40]);
    table.storage.delete(FileKind.PACK.name(128));
    assertThat(table.readLongs(table.latest)).isEqualTo(LongStream.range(0, 130).toArray());
  }

  @Test
  void aHistoryThatWentAnotherWayIsReplayedAfresh() {
    Snapshot fork = appendEach(0, 5);
    Snapshot abandoned = appendEach(100, 170);
    // The pack of the abandoned history stays in place.
    for (int rows : new int[] {75, 80, 30}) {
      table.read(table.latest);
      table.rewind(fork);
      assertThat(table.readLongs(appendEach(5, rows)))
          .isEqualTo(LongStream.range(0, rows).toArray());
    }
    appendEach(30, 80);
    Delta.forget(table.storage);
    assertThatThrownBy(() -> table.read(abandoned))
        .isInstanceOf(DamagedFileException.class)
        .hasMessageContaining("75 rows");
  }

  @Test
  void aFailedReplayHarmsNeitherLeasesNorTheNextReplay() {
    try (DeltaRows lease = table.open(table.append(1, 2))) {
      Snapshot large = table.append(LongStream.range(3, 20_000).toArray());
      budget.setLimit(budget.used() + 50_000);
      assertThatThrownBy(() -> table.open(large)).isInstanceOf(MemoryLimitException.class);
      budget.setLimit(limit);
      assertThat(table.readLongs(large)).isEqualTo(LongStream.range(1, 20_000).toArray());
      Delta.forget(table.storage);
      assertThat(RandomRows.values(lease, table.columns())).hasSize(2);
    }
  }

  @Test
  void aMergedOrIdleDeltaIsFreed() {
    Snapshot before = table.append(LongStream.range(0, 20_000).toArray());
    table.read(before);
    long full = budget.used() - usedBefore;
    table.commit(new Action.TrimDelta(before.delta().end(2)));
    assertThat(table.readLongs(table.append(5))).containsExactly(5);
    Delta.CACHE.removeIdle(Duration.ofMinutes(1));
    assertThat(budget.used() - usedBefore).isBetween(1L, full / 10);
    Delta.CACHE.removeIdle(Duration.ZERO);
    assertThat(budget.used()).isEqualTo(usedBefore);
  }

  @Test
  void aDeltaThatNobodyReadsMakesRoomForAnother() {
    long[] values = LongStream.range(0, 20_000).toArray();
    DeltaLog other = new DeltaLog(directory.resolve("other"), ONE_LONG, Map.of());
    other.read(other.append(values));
    budget.setLimit(budget.used() * 3 / 2);
    assertThat(table.readLongs(table.append(values))).isEqualTo(values);
  }

  @Test
  void readersKeepTheirRowsWhileOthersReplay() throws Exception {
    List<Future<?>> reads = new ArrayList<>();
    try (ExecutorService threads = Executors.newFixedThreadPool(4)) {
      for (int commit = 0; commit < 100; commit++) {
        long end = 40L * commit + 40;
        Snapshot snapshot = table.append(LongStream.range(end - 40, end).toArray());
        for (int reader = 0; reader < 3; reader++) {
          reads.add(
              threads.submit(
                  () ->
                      assertThat(table.readLongs(snapshot))
                          .isEqualTo(LongStream.range(0, end).toArray())));
        }
        if (commit % 30 == 0) {
          Delta.forget(table.storage);
        }
      }
    }
    for (Future<?> read : reads) {
      read.get();
    }
  }

  @Test
  void keysAreFoundAtEveryPositionOfTheSnapshot() {
    Snapshot early = table.append(LongStream.range(0, 6000).map(row -> row % 5000).toArray());
    Snapshot late = table.append(7, 9999);
    StructVector wanted = new StructVector(table.columns());
    for (long key : new long[] {7, 7, 4000, 9999, -1}) {
      wanted.append(new Value.Items(List.of(new Value.OfLong(key))));
    }
    BytesVector keys = NormalizedKeys.of(table.columns(), wanted, 0);
    try (DeltaRows after = table.open(late);
        DeltaRows before = table.open(early)) {
      assertThat(after.findKeys(keys).toArray()).containsExactly(7, 4000, 5007, 6000, 6001);
      assertThat(before.findKeys(keys).toArray()).containsExactly(7, 4000, 5007);
    }
  }
}
