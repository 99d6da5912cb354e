package io.colstore.store.maintenance.merge;

import static io.colstore.store.testing.TestTable.range;
import static io.colstore.store.testing.TestTable.row;
import static io.colstore.store.testing.TestTable.sorted;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.error.ConflictException;
import io.colstore.store.format.log.CommitLog;
import io.colstore.store.format.log.LiveSegment;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.guarantee.WatchedStorage;
import io.colstore.store.read.scan.ScanPlan;
import io.colstore.store.table.Table;
import io.colstore.store.table.Transaction;
import io.colstore.store.testing.SmallParts;
import io.colstore.store.testing.TableTest;
import io.colstore.store.testing.TestTable;
import io.colstore.store.write.commit.RowPositions;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MergerTest extends TableTest {
  private List<List<LiveSegment>> runs() {
    Snapshot latest = t.table.latest();
    return new SortedRuns(latest.segments(), latest.definition().sortKey()).all();
  }

  private void appendInterleaved(int runs, int rows) {
    for (int run = 0; run < runs; run++) {
      int offset = run;
      t.append(
          range(0, rows).stream().filter(row -> (long) row.getFirst() % runs == offset).toList());
    }
  }

  /** Does something after each step has been written, and before it commits. */
  private Table interruptedBy(Runnable other) {
    return t.table.withRunner(
        (storage, steps, commit) -> {
          for (MergeStep step : steps) {
            MergeStep.Output output = step.run(storage);
            other.run();
            commit.accept(step, output);
          }
        });
  }

  @Test
  void aLargeMergeCommitsAsItGoesAndEveryVersionIsWhole() {
    t.create("sortKey=k", "segmentRows=100", "index=s");
    appendInterleaved(10, 2000);
    long before = t.table.latest().version();
    assertThat(runs()).hasSize(10);
    MergeReport report = t.table.merge(MergeGoal.FULL);
    assertThat(report.commits()).isGreaterThan(20);
    assertThat(t.rows(t.table.latest(), t.between("k", 0, 2000))).hasSize(2000);
    assertThat(runs()).hasSize(1);
    assertThat(runs().getFirst()).hasSize(20);
    for (long version = before; version <= t.table.latest().version(); version++) {
      assertThat(sorted(t.rows(t.table.at(version), Predicate.TRUE)))
          .isEqualTo(sorted(range(0, 2000)));
    }
    assertThat(ScanPlan.of(t.table.latest(), t.between("k", 777, 778)).segmentsSkipped())
        .isEqualTo(19);
  }

  @Test
  void rowsDeletedWhileAStepRanStayDeleted() {
    t.create("sortKey=k", "segmentRows=50");
    appendInterleaved(4, 400);
    AtomicInteger remainder = new AtomicInteger();
    interruptedBy(
            () -> {
              int n = Math.min(5, remainder.getAndIncrement());
              t.begin().deleteWhere(t.between("n", n, n + 1)).commit();
            })
        .merge(MergeGoal.TIDY);
    assertThat(sorted(t.rows()))
        .isEqualTo(sorted(range(0, 400).stream().filter(row -> row.get(1).equals(6L)).toList()));
  }

  @Test
  void writesGoOnIntoANewDeltaWhileTheOldOneIsMerged() {
    Snapshot base = t.create("primaryKey=k").append(range(0, 10));
    MergeStep step =
        new MergeStepPlanner(t.table.storage(), base)
            .steps(new MergePolicy(base, MergeGoal.TIDY, List.of()).delta())
            .getFirst();
    MergeStep.Output output = step.run(t.table.storage());
    MergeStep.Output rival = step.run(t.table.storage());
    t.append(List.of(row(3, 30, "new"), row(11, 0, "gone"), row(12, 0, "kept")));
    Transaction delete = t.begin().deleteWhere(t.between("k", 9, 12));
    land(base, step, output);
    assertThat(t.table.latest().delta().rows()).isEqualTo(3);
    assertThatThrownBy(() -> land(base, step, rival)).isInstanceOf(ConflictException.class);
    delete.commit();
    assertThat(t.rows())
        .hasSize(10)
        .contains(row(3, 30, "new"), row(12, 0, "kept"))
        .doesNotContain(row(3, 3, "v3"), row(9, 2, "v9"));
  }

  private void land(Snapshot base, MergeStep step, MergeStep.Output output) {
    try (MergeCommitter committer =
        new MergeCommitter(new CommitLog(t.table.storage()), base, _ -> {})) {
      committer.add(step, output);
      committer.commit();
    }
  }

  @Test
  void aMergeThatDiesHalfwayLosesNothingAndCanGoOn() {
    t.create("sortKey=k", "segmentRows=50");
    appendInterleaved(4, 400);
    AtomicInteger steps = new AtomicInteger();
    assertThatThrownBy(
            () ->
                interruptedBy(
                        () -> {
                          if (steps.incrementAndGet() == 3) {
                            throw new IllegalStateException("died");
                          }
                        })
                    .merge(MergeGoal.FULL))
        .hasMessage("died");
    assertThat(sorted(t.rows())).isEqualTo(sorted(range(0, 400)));
    t.table.merge(MergeGoal.FULL);
    assertThat(runs()).hasSize(1);
    assertThat(sorted(t.rows())).isEqualTo(sorted(range(0, 400)));
  }

  @Test
  void segmentsThatOverlapNothingAreNotRewritten() {
    t.create("sortKey=k", "segmentRows=100", "deltaRows=0").append(range(0, 1000));
    t.append(range(950, 1050));
    assertThat(t.table.merge(MergeGoal.FULL).segmentsRead()).isEqualTo(2);
    assertThat(runs()).hasSize(1);
  }

  @Test
  void smallSegmentsThatOverlapInPairsAreMergedInOneStep() {
    t.create("sortKey=k", "segmentRows=2", "deltaRows=0");
    appendInterleaved(2, 80);
    t.alter(definition -> definition.withProperties(Map.of("segmentRows", "1000")));

    assertThat(t.table.merge(MergeGoal.FULL)).isEqualTo(new MergeReport(1, 0, 40, 1, 80));
    assertThat(t.rows()).isEqualTo(range(0, 80));
  }

  @Test
  void inATableOfManySegmentsMergesShareCommitsAndLoseNoDelete() {
    t = WatchedStorage.table(directory);
    t.create("segmentRows=1", "deltaRows=0").append(range(0, 1025));
    t.alter(definition -> definition.withProperties(Map.of("segmentRows", "2000", "sortKey", "k")));
    Snapshot base = t.table.latest();
    Transaction delete = t.begin().deleteWhere(t.between("k", 1, 3));
    Merger merger = new Merger(new CommitLog(t.table.storage()), MergeStepRunner.LOCAL);

    assertThat(merger.mergeNext(base, false)).isTrue();

    Snapshot merged = t.table.latest();
    assertThat(merged.version()).isEqualTo(base.version() + 1);
    assertThat(new SortedRuns(merged.segments(), merged.definition().sortKey()).unsorted())
        .hasSize(1023);
    delete.commit();
    assertThat(t.rows(t.table.latest(), t.between("k", 0, 4)))
        .containsExactlyInAnyOrder(row(0, 0, "v0"), row(3, 3, "v3"));

    // A step that waits for the rest of its batch leaves no file if the merge dies.
    t.append(range(2000, 2002));
    t.append(range(2002, 2004));
    Snapshot latest = t.table.latest();
    List<String> files = t.files("data");
    MergeStep step =
        new MergeStepPlanner(t.table.storage(), latest)
            .steps(MergePlan.of(List.of(latest.segments().iterator().next())))
            .getFirst();
    try (MergeCommitter committer =
        new MergeCommitter(new CommitLog(t.table.storage()), latest, _ -> {})) {
      committer.add(step, step.run(t.table.storage()));
    }
    assertThat(t.table.latest()).isEqualTo(latest);
    assertThat(t.files("data")).isEqualTo(files);
  }

  @ParameterizedTest
  @ValueSource(strings = {"sortKey=k", "sortKey="})
  void writersKeepRunsAndSegmentsFewByThemselves(String sortKey) {
    t.create(sortKey, "autoMerge=true", "segmentRows=200", "deltaRows=10");
    Random random = new Random(5);
    for (int commit = 0; commit < 400; commit++) {
      Snapshot after = t.append(random.longs(5).mapToObj(k -> row(k, 0, "x")).toList());
      assertThat(after.delta().rows()).isLessThanOrEqualTo(40);
    }
    t.table.awaitMerges();
    assertThat(t.rows()).hasSize(2000);
    assertThat(runs().size()).isLessThanOrEqualTo(4);
    assertThat(t.table.latest().segments().size()).isLessThanOrEqualTo(25);
  }

  @Test
  void jobsThatExitAtOnceStillLeaveATidyTable() {
    t.create("autoMerge=true", "deltaRows=0");
    for (int job = 0; job < 60; job++) {
      t.append(range(job * 10L, job * 10L + 10));
      t.table.whileIdle(() -> {});
    }
    assertThat(t.table.latest().segments().size()).isLessThanOrEqualTo(12);
    assertThat(sorted(t.rows())).isEqualTo(sorted(range(0, 600)));
  }

  @Test
  void aTableTooLargeForTheHeapIsMergedSomePartsAtATime() {
    SmallParts.of(4);
    t.create("sortKey=k", "segmentRows=10", "deltaRows=5").append(range(0, 200));
    t.append(range(200, 203));
    RowPositions first = new RowPositions();
    t.table.latest().segments().forEach(segment -> first.add(segment.id(), 0));
    t.begin().delete(first).commit();
    List<String> rows = TestTable.sorted(t.rows());
    assertThat(MergeScope.divide(t.table.storage(), t.table.latest().segments(), 1)).hasSize(5);

    new Merger(new CommitLog(t.table.storage()), MergeStepRunner.LOCAL)
        .reach(MergeGoal.FULL, t.table::latest, 1);
    assertThat(t.table.latest().segments()).allMatch(segment -> segment.deletions().count() == 0);
    assertThat(t.table.latest().delta().rows()).isZero();
    assertThat(TestTable.sorted(t.rows())).isEqualTo(rows);
  }
}
