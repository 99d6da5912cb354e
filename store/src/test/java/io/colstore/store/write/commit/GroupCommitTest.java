package io.colstore.store.write.commit;

import static io.colstore.store.testing.TestTable.range;
import static io.colstore.store.testing.TestTable.row;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.store.format.log.Commit;
import io.colstore.store.format.log.CommitLog;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.read.feed.Feed;
import io.colstore.store.table.Transaction;
import io.colstore.store.testing.TableTest;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import org.junit.jupiter.api.Test;

class GroupCommitTest extends TableTest {
  /** Lets all of them queue up, in order, before the first may commit. */
  private List<CompletableFuture<Snapshot>> together(Transaction... transactions) {
    List<CompletableFuture<Snapshot>> results = new ArrayList<>();
    ReentrantLock turn = new Committer(new CommitLog(t.table.storage())).turn();
    turn.lock();
    try {
      for (Transaction transaction : transactions) {
        results.add(
            CompletableFuture.supplyAsync(
                transaction::commit,
                work -> {
                  Thread thread = Thread.ofPlatform().start(work);
                  while (thread.isAlive() && thread.getState() != Thread.State.TIMED_WAITING) {
                    LockSupport.parkNanos(100_000);
                  }
                }));
      }
    } finally {
      turn.unlock();
    }
    results.forEach(result -> result.exceptionally(_ -> null).join());
    return results;
  }

  private List<List<Object>> skippingChanges(long version) {
    Snapshot latest = t.table.latest();
    Feed feed = new Feed(t.table.storage(), latest.definition(), Feed.OnChange.SKIP_CHANGE_COMMITS);
    Feed.Place from = new Feed.Place(version, false, 0);
    return t.rows(feed.tasks(from, feed.advance(from, Feed.Limit.NONE, latest), latest), latest);
  }

  @Test
  void keepsEachUserMetadataWithItsOwnRows() {
    t.create();
    together(
        t.appending(range(0, 1)).userMetadata("a"),
        t.appending(range(1, 3)),
        t.appending(range(3, 7)).userMetadata("ü"),
        t.appending(range(7, 15)).userMetadata("a"));

    assertThat(t.table.history(commit -> commit.userMetadata() + " " + commit.header().rowsAdded()))
        .containsExactlyInAnyOrder("null 0", "a 9", "null 2", "ü 4");
    assertThatThrownBy(() -> t.begin().userMetadata("ü".repeat(40_000)))
        .hasMessageContaining("65536");
  }

  @Test
  void aFeedThatSkipsChangesMissesNoAppendThatSharedTheirCommit() {
    t.create("primaryKey=k").append(range(0, 3));
    together(t.appending(range(10, 12)), t.appending(range(2, 5)), t.appending(range(20, 21)));
    assertThat(t.table.latest().version()).isEqualTo(2);
    assertThat(skippingChanges(2)).extracting(List::getFirst).containsExactly(10L, 11L, 20L);

    together(t.appending(range(30, 31)), t.appending(List.of(row(0, 0, "x"), row(30, 0, "x"))));
    assertThat(skippingChanges(3)).containsExactly(row(30, 0, "x"));
  }

  @Test
  void anAppendOnlyTableRefusesJustTheStatementsThatReplaceARow() {
    t.create("primaryKey=k", "appendOnly=true").append(range(0, 3));

    assertThat(
            together(t.appending(range(3, 4)), t.appending(range(2, 3)), t.appending(range(4, 5))))
        .extracting(CompletableFuture::isCompletedExceptionally)
        .containsExactly(false, true, false);
    assertThat(together(t.appending(range(5, 6)), t.appending(List.of(row(5, 0, "x")))))
        .extracting(CompletableFuture::isCompletedExceptionally)
        .containsExactly(false, true);
    assertThat(t.rows()).isEqualTo(range(0, 6));
    assertThat(t.table.history()).extracting(Commit.Header::rowsDeleted).containsOnly(0L);
  }
}
