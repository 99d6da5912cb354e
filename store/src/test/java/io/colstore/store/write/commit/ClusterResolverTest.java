package io.colstore.store.write.commit;

import static io.colstore.store.testing.TestTable.row;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.memory.MemoryBudget;
import io.colstore.store.error.ConflictException;
import io.colstore.store.maintenance.merge.MergeGoal;
import io.colstore.store.table.Transaction;
import io.colstore.store.testing.TableTest;
import io.colstore.store.testing.TestTable;
import io.colstore.store.write.Cluster;
import io.colstore.store.write.WriteResult;
import java.io.Serializable;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Large upserts in tasks, beside the same ones in the committing thread. */
class ClusterResolverTest extends TableTest {
  private static final int KEYS = NewKeys.MAX_LISTED_KEYS + 1000;

  private final InThisThread cluster = new InThisThread();

  /** A cluster that counts its jobs. */
  private static final class InThisThread implements Cluster {
    int jobs;
    int shuffles;

    @Override
    public int cores() {
      return 3;
    }

    @Override
    public <T extends Serializable> Partitions<T> distribute(List<T> items) {
      return new Listed<>(items.stream().map(List::of).toList());
    }

    private final class Listed<T> implements Partitions<T> {
      private final List<List<T>> partitions;

      Listed(List<List<T>> partitions) {
        this.partitions = partitions;
      }

      private <R> Stream<R> each(Task<T, R> task) {
        return IntStream.range(0, partitions.size())
            .mapToObj(i -> task.run(i, partitions.get(i).stream()));
      }

      @Override
      public <U> Partitions<U> map(Task<T, Stream<U>> task) {
        return new Listed<>(each(task).map(Stream::toList).toList());
      }

      @Override
      public Partitions<byte[]> shuffle(int count, Task<T, Stream<Piece>> route) {
        shuffles++;
        List<Piece> all = each(route).flatMap(pieces -> pieces).toList();
        return new Listed<>(
            IntStream.range(0, count)
                .mapToObj(
                    i ->
                        all.stream()
                            .filter(piece -> piece.partition() == i)
                            .map(Piece::content)
                            .toList())
                .toList());
      }

      @Override
      public <R extends Serializable> void run(
          String description, Task<T, R> task, BiConsumer<Integer, R> results) {
        jobs++;
        List<R> all = each(task).toList();
        IntStream.range(0, all.size()).forEach(i -> results.accept(i, all.get(i)));
      }
    }
  }

  private static List<List<Object>> rows(Random random, int from, int count, String text) {
    return IntStream.range(from, from + count)
        .mapToObj(k -> row(k, random.nextInt(3), text))
        .toList();
  }

  /** Every kind of commit that can come between a statement's search and its own. */
  private static void intervene(TestTable on, Random random, int kind) {
    int from = random.nextInt(KEYS);
    switch (kind) {
      case 0 -> on.append(rows(random, from, 50, "into the delta"));
      case 1 -> on.append(rows(random, from, 3000, "into a segment"));
      case 2 -> on.begin().deleteWhere(on.between("k", from / 2, from / 2 + 5000)).commit();
      case 3 -> on.table.merge(MergeGoal.FULL);
      case 4 -> on.table.restore(1);
      default -> on.table.vacuum(Duration.ZERO, false);
    }
  }

  /** Upserts, with commits of these kinds between those of its search and its own. */
  private static List<String> upsert(TestTable on, @Nullable Cluster cluster, String kinds) {
    Random random = new Random(kinds.hashCode());
    on.create("primaryKey=k", "sequenceColumn=n", "segmentRows=20000", "deltaRows=500");
    on.append(rows(random, 0, KEYS / 2, "old"));
    on.append(rows(random, KEYS / 4, 400, "old delta"));
    Transaction upsert = on.appending(rows(random, 1000, KEYS, "first"));
    upsert.add(on.write(upsert.definition(), rows(random, 20_000, 5000, "second")));
    kinds.chars().forEach(kind -> intervene(on, random, kind - '0'));
    (cluster == null ? upsert : upsert.on(cluster)).commit();
    return TestTable.sorted(on.rows());
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "0120", "0123", "2301302", "00312031", "204", "2135"})
  void tasksFindWhatTheCommitterFinds(String kinds, @TempDir Path other) {
    assertThat(upsert(t, cluster, kinds)).isEqualTo(upsert(new TestTable(other), null, kinds));
    if (kinds.matches("[0-3]*")) {
      assertThat(cluster.jobs).as("what intervened takes no second job").isOne();
    }
  }

  @Test
  void keysThatOutgrowATaskAreShuffled(@TempDir Path other) {
    long limit = MemoryBudget.global().limit();
    List<String> expected = upsert(new TestTable(other), null, "0123");
    MemoryBudget.global().setLimit((4L << 20) * Runtime.getRuntime().availableProcessors());
    try {
      assertThat(upsert(t, cluster, "0123")).isEqualTo(expected);
    } finally {
      MemoryBudget.global().setLimit(limit);
    }
    assertThat(cluster.shuffles).isOne();
  }

  @Test
  void rowsThatTheStatementDeletesBeatNoNewRow() {
    t.create("primaryKey=k", "sequenceColumn=n")
        .append(List.of(row(1, 9, "replaced"), row(2, 9, "stays")));
    Transaction replace = t.begin().on(cluster).deleteWhere(t.between("k", 1, 2));
    replace.add(t.write(replace.definition(), TestTable.range(0, KEYS)));
    t.table.merge(MergeGoal.FULL);
    replace.commit();
    assertThat(t.rows(t.table.latest(), t.between("k", 1, 3)))
        .containsExactlyInAnyOrder(row(1, 1, "v1"), row(2, 9, "stays"));
  }

  @Test
  void anOverwriteReplacesTheKeysThatWereAppendedMeanwhile() {
    t.create("primaryKey=k").append(TestTable.range(-5, 5));
    Transaction overwrite = t.appending(TestTable.range(0, KEYS)).truncate().on(cluster);
    t.append(List.of(row(7, 1, "replaced"), row(-9, 1, "stays")));
    assertThat(overwrite.commit().liveRows()).isEqualTo(KEYS + 1);
    assertThat(t.rows(t.table.latest(), t.between("k", -9, 8)))
        .contains(row(-9, 1, "stays"), row(7, 0, "v7"))
        .hasSize(9);
  }

  @Test
  void refusalsAndConflictsAreThoseOfASmallStatement() {
    t.create("primaryKey=k").append(TestTable.range(5, 6));
    WriteResult many = t.write(t.table.latest().definition(), TestTable.range(0, KEYS));
    assertThatThrownBy(t.appending(TestTable.range(9, 10)).add(many).on(cluster)::commit)
        .hasMessageContaining("(k = 9) more than once");
    assertThatThrownBy(t.begin().addUpdated(many).on(cluster)::commit)
        .hasMessageContaining("two rows the primary key (k = 5)");
    Transaction loser = t.begin().add(many).readKeys().on(cluster);
    t.append(TestTable.range(8, 9));
    assertThatThrownBy(loser::commit)
        .isInstanceOf(ConflictException.class)
        .hasMessageContaining("same primary key");
    Transaction merged = t.begin().add(many).readKeys().on(cluster);
    t.append(TestTable.range(-1, 0));
    t.table.merge(MergeGoal.FULL);
    assertThat(merged.commit().liveRows()).isEqualTo(KEYS + 1);
    assertThat(cluster.jobs).isEqualTo(4);
  }
}
