package io.colstore.store.guarantee;

import static io.colstore.store.testing.TestTable.row;
import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.error.ConflictException;
import io.colstore.store.error.DamagedFileException;
import io.colstore.store.format.log.CommitLog;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.maintenance.merge.MergeGoal;
import io.colstore.store.table.Table;
import io.colstore.store.table.Transaction;
import io.colstore.store.testing.Effort;
import io.colstore.store.testing.TableTest;
import io.colstore.store.testing.TestTable;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Processes move amounts between accounts, while another merges and vacuums and this one audits.
 */
class BankTest extends TableTest {
  private static final int ACCOUNTS = 24;
  private static final long OPENING = 1000;

  /** The rows of a snapshot, or null if a vacuum took that version while it was read. */
  private static List<List<Object>> read(TestTable t, Snapshot snapshot) {
    try {
      return t.rows(snapshot, Predicate.TRUE);
    } catch (DamagedFileException e) {
      if (snapshot.version() < t.table.latest().expired().version()) {
        return null;
      }
      throw e;
    }
  }

  private static long[] balances(List<List<Object>> rows) {
    assertThat(rows.stream().map(row -> (Long) row.getFirst()).sorted())
        .isEqualTo(LongStream.range(0, ACCOUNTS).boxed().toList());
    long[] balances = new long[ACCOUNTS];
    rows.forEach(row -> balances[((Long) row.get(0)).intValue()] = (long) row.get(1));
    return balances;
  }

  /** Makes transfers in two threads, and says each that was acknowledged. */
  static final class Teller {
    public static void main(String[] arguments) {
      TestTable t = new TestTable(Path.of(arguments[0]));
      // It ends by itself, and at once if the test is gone.
      Thread.ofPlatform()
          .daemon()
          .start(
              () -> {
                ChildJvm.input().lines().forEach(ChildJvm::say);
                System.exit(0);
              });
      for (int i = 0; i < 2; i++) {
        Random random = new Random(Long.parseLong(arguments[1]) * 7919 + i * 104_729L);
        Runnable work =
            () -> {
              for (int left = Integer.parseInt(arguments[2]); left > 0; ) {
                left -= transfer(t, random) ? 1 : 0;
              }
            };
        Thread.ofPlatform().start(work);
      }
    }

    private static boolean transfer(TestTable t, Random random) {
      int from = random.nextInt(ACCOUNTS);
      int to = (from + random.nextInt(1, ACCOUNTS)) % ACCOUNTS;
      int amount = random.nextInt(1, 100);
      Snapshot base = t.table.latest();
      List<List<Object>> rows = read(t, base);
      if (rows == null) {
        return false;
      }
      long[] balances = balances(rows);
      try {
        Transaction transaction = t.table.begin(base, "TRANSFER").readKeys();
        transaction
            .deleteWhere(t.between("k", from, from + 1))
            .deleteWhere(t.between("k", to, to + 1));
        TableOperation.commit(
            t,
            transaction,
            List.of(
                row(from, balances[from] - amount, "paid"), row(to, balances[to] + amount, "got")));
        ChildJvm.say(from + " " + to + " " + amount);
        return true;
      } catch (ConflictException e) {
        ChildJvm.say("conflict");
        return false;
      }
    }
  }

  /** Merges and vacuums until its input ends. */
  static final class Janitor {
    public static void main(String[] arguments) {
      Table table = new TestTable(Path.of(arguments[0])).table;
      Thread parent =
          Thread.ofPlatform().start(() -> ChildJvm.input().lines().forEach(ChildJvm::say));
      for (Random random = new Random(1); parent.isAlive(); LockSupport.parkNanos(30_000_000)) {
        try {
          table.merge(random.nextBoolean() ? MergeGoal.TIDY : MergeGoal.FULL);
        } catch (ConflictException e) {
          ChildJvm.say("The tellers' mergers were quicker each time.");
        }
        table.vacuum(Duration.ofMillis(random.nextInt(4) == 0 ? 0 : 500), false);
      }
    }
  }

  static List<String> layouts() {
    return Effort.LONG ? List.of("sortKey=n", "primaryKey=k") : List.of("sortKey=n");
  }

  @ParameterizedTest
  @MethodSource("layouts")
  void everySnapshotHasTheSameTotalAndNoTransferIsLost(String layout) throws Exception {
    Path path = directory.resolve("table");
    TestTable bank = new TestTable(path).create("segmentRows=8", "deltaRows=6", layout);
    bank.append(LongStream.range(0, ACCOUNTS).mapToObj(k -> row(k, OPENING, "new")).toList());
    bank.alter(table -> table.withProperties(Map.of("autoMerge", "true")));
    bank.table.whileIdle(() -> {});
    int transfers = Effort.of(40, 500);
    List<String> said = new ArrayList<>();
    int audits;
    try (ChildJvm janitor = new ChildJvm(directory, Janitor.class, path);
        ChildJvm first = new ChildJvm(directory, Teller.class, path, 1, transfers);
        ChildJvm second = new ChildJvm(directory, Teller.class, path, 2, transfers)) {
      audits = audit(bank, () -> first.isAlive() || second.isAlive());
      said.addAll(first.finish());
      said.addAll(second.finish());
      janitor.finish();
    }
    int conflicts = Collections.frequency(said, "conflict");
    said.removeIf("conflict"::equals);
    long[] expected = new long[ACCOUNTS];
    Arrays.fill(expected, OPENING);
    for (String transfer : said) {
      int[] parts = Stream.of(transfer.split(" ")).mapToInt(Integer::parseInt).toArray();
      expected[parts[0]] -= parts[2];
      expected[parts[1]] += parts[2];
    }
    bank.table.forget();
    assertThat(said).hasSize(4 * transfers);
    assertThat(balances(bank.rows())).isEqualTo(expected);
    assertThat(bank.table.verify()).isEmpty();
    bank.table.forget();
    Effort.report(
        "transfers with %s: %,d acknowledged, %,d conflicts; %,d of %,d versions audited",
        layout, said.size(), conflicts, audits, bank.table.latest().version());
  }

  /** Reads each version that is still retained when its turn comes, and returns how many. */
  private static int audit(TestTable bank, BooleanSupplier busy) {
    CommitLog log = new CommitLog(bank.table.storage());
    int audits = 0;
    Snapshot last = bank.table.latest();
    for (boolean more = true; more; LockSupport.parkNanos(10_000_000)) {
      more = busy.getAsBoolean();
      Snapshot latest = bank.table.latest();
      assertThat(latest.version()).isGreaterThanOrEqualTo(last.version());
      long from = Math.max(last.version() + 1, latest.expired().version());
      for (long version = from; version <= latest.version(); version++) {
        try {
          last = log.rebuild(version, last);
        } catch (DamagedFileException e) {
          assertThat(version).as(e.toString()).isLessThan(bank.table.latest().expired().version());
          break;
        }
        List<List<Object>> rows = read(bank, last);
        if (rows != null) {
          assertThat(Arrays.stream(balances(rows)).sum())
              .as("the total at " + last)
              .isEqualTo(ACCOUNTS * OPENING);
          audits++;
        }
      }
    }
    return audits;
  }
}
