package io.colstore.store.read.feed;

import static io.colstore.store.testing.TestTable.range;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.memory.Kernels;
import io.colstore.store.data.vector.LongVector;
import io.colstore.store.data.vector.StructVector;
import io.colstore.store.format.log.CommitLog;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.maintenance.merge.MergeGoal;
import io.colstore.store.read.scan.ScanTask;
import io.colstore.store.read.scan.TableScanner;
import io.colstore.store.testing.TableTest;
import io.colstore.store.write.commit.RowPositions;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FeedTest extends TableTest {
  private Feed.Place place = new Feed.Place(0, true, 0);

  private Feed.OnChange onChange = Feed.OnChange.STOP;

  private List<Long> next(long maxRows) {
    Snapshot latest = t.table.latest();
    Feed feed = new Feed(t.table.storage(), latest.definition(), onChange);
    Feed.Place end =
        feed.advance(place, new Feed.Limit(maxRows, Long.MAX_VALUE, Long.MAX_VALUE), latest);
    List<Long> keys = new ArrayList<>();
    for (ScanTask task : feed.tasks(place, end, latest)) {
      try (TableScanner scanner =
          new TableScanner(t.table.storage(), task, List.of(t.column("k")), Kernels.of(true))) {
        for (StructVector batch = scanner.next(); batch != null; batch = scanner.next()) {
          Arrays.stream(((LongVector) batch.child(0)).values(), 0, batch.size()).forEach(keys::add);
        }
      }
    }
    place = end;
    return keys;
  }

  @ParameterizedTest
  @ValueSource(ints = {7, 3000, 100_000})
  void deliversEachRowOnceWhateverIsMerged(int maxRows) {
    t.create("deltaRows=50", "segmentRows=5000");
    Random random = new Random(maxRows);
    List<Long> delivered = new ArrayList<>();
    long written = 0;
    for (int step = 0; step < 12; step++) {
      t.append(range(written, written += random.nextBoolean() ? 20 : Math.min(9000, 10 * maxRows)));
      if (step % 3 == 0) {
        t.table.merge(MergeGoal.FULL);
      }
      List<Long> batch = next(maxRows);
      assertThat(batch).hasSize((int) Math.min(maxRows, written - delivered.size()));
      delivered.addAll(batch);
    }
    delivered.addAll(next(Long.MAX_VALUE));
    assertThat(delivered).isEqualTo(LongStream.range(0, written).boxed().toList());
  }

  @Test
  void deliversUpToADeleteAndThenStops() {
    t.create().append(range(0, 3));
    t.begin().deleteWhere(t.between("k", 1, 2)).commit();
    assertThat(next(100)).containsExactly(0L, 1L, 2L);
    assertThatThrownBy(() -> next(100))
        .hasMessageContaining("version 2")
        .hasMessageContaining("deleted");
    place = new Feed.Place(2, true, 0);
    assertThat(next(100)).containsExactly(0L, 2L);
  }

  @Test
  void stopsAtVacuumedHistory() {
    t.create("deltaRows=0").append(range(0, 3));
    t.append(range(3, 6));
    t.table.merge(MergeGoal.FULL);
    t.table.vacuum(Duration.ZERO, false);
    assertThatThrownBy(() -> next(100)).hasMessageContaining("vacuumed");
  }

  @Test
  void aStreamsBatchLandsOnce() {
    t.create();
    for (long batch : new long[] {0, 0, 1, 0, 1}) {
      t.appending(range(batch, batch + 1)).once("stream", batch).commit();
    }
    LongStream.range(0, CommitLog.CHECKPOINT_INTERVAL)
        .forEach(batch -> t.begin().once("other", batch).commit());
    t.table.forget();
    t.appending(range(1, 2)).once("stream", 1).commit();
    assertThat(t.rows()).isEqualTo(range(0, 2));
  }

  @Test
  void passesOverChangesAsItIsTold() {
    t.create("primaryKey=k").append(range(0, 3));
    t.begin().deleteWhere(t.between("k", 1, 2)).commit();
    t.append(range(3, 4));
    t.append(range(3, 5));
    t.append(range(5, 6));
    Feed.Place start = place;

    onChange = Feed.OnChange.SKIP_CHANGE_COMMITS;
    assertThat(next(100)).containsExactly(0L, 1L, 2L, 3L, 5L);
    place = start;
    onChange = Feed.OnChange.IGNORE_CHANGES;
    assertThat(next(100)).containsExactly(0L, 1L, 2L, 3L, 3L, 4L, 5L);
    place = start;
    onChange = Feed.OnChange.IGNORE_DELETES;
    assertThat(next(100)).containsExactly(0L, 1L, 2L, 3L);
    assertThatThrownBy(() -> next(100)).hasMessageContaining("version 4");
  }

  @Test
  void aSegmentWhoseDeletionsMoveToAFileIsNotDeliveredAgainUnlessRestored() {
    Snapshot full = t.create().append(range(0, 400_000));
    RowPositions half = new RowPositions();
    IntStream.range(0, 200_000)
        .forEach(i -> half.add(full.segments().iterator().next().id(), 2 * i));
    t.appending(range(-1, 0)).delete(half).commit();
    assertThat(t.files("data")).anyMatch(name -> name.endsWith(".del"));

    onChange = Feed.OnChange.IGNORE_CHANGES;
    place = new Feed.Place(2, false, 0);
    assertThat(next(100)).containsExactly(-1L);
    t.table.restore(2);
    assertThat(next(Long.MAX_VALUE)).hasSize(200_001);
  }

  @Test
  void findsTheFirstVersionSinceAnInstant() {
    Instant first = t.create("deltaRows=0").append(range(0, 3)).commit().time();
    Snapshot second = t.append(range(3, 6));
    Feed feed = new Feed(t.table.storage(), second.definition(), onChange);

    assertThat(feed.firstVersionSince(Instant.EPOCH, second)).isZero();
    assertThat(feed.firstVersionSince(first, second)).isEqualTo(1);
    assertThat(feed.firstVersionSince(first.plusNanos(1), second)).isEqualTo(2);
    assertThat(feed.firstVersionSince(second.commit().time().plusNanos(1), second)).isEqualTo(3);
    t.table.merge(MergeGoal.FULL);
    t.table.vacuum(Duration.ZERO, false);
    assertThatThrownBy(() -> feed.firstVersionSince(first, t.table.latest()))
        .hasMessageContaining("vacuumed");
  }
}
