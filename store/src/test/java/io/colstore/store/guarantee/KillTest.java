package io.colstore.store.guarantee;

import static io.colstore.store.testing.TestTable.row;
import static io.colstore.store.testing.TestTable.sorted;
import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.store.maintenance.merge.MergeGoal;
import io.colstore.store.testing.Effort;
import io.colstore.store.testing.SmallParts;
import io.colstore.store.testing.TableTest;
import io.colstore.store.testing.TestTable;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Two processes upsert the same keys, merge and vacuum, and in each round one is killed. The number
 * of a batch is its rows' sequence value, so the batches that were committed decide what the table
 * holds.
 */
class KillTest extends TableTest {
  private static final int BATCHES = 12;
  private static final long SHARED_KEYS = 300;

  /** Some shared keys, and one of its own that shows whether the batch was committed. */
  private static List<List<Object>> batch(long number) {
    Random random = new Random(number * 7919);
    List<List<Object>> rows = new ArrayList<>(List.of(row(SHARED_KEYS + number, number, "own")));
    random
        .longs(0, SHARED_KEYS)
        .distinct()
        .limit(random.nextInt(4) == 0 ? 80 : 4)
        .forEach(key -> rows.add(row(key, number, "batch " + number)));
    return rows;
  }

  /** For each number that it is sent, writes the batches from there on, and acknowledges each. */
  static final class Upserter {
    public static void main(String[] arguments) throws IOException {
      TestTable t = new TestTable(Path.of(arguments[0]));
      if (Boolean.parseBoolean(arguments[1])) {
        SmallParts.of(2);
      }
      BufferedReader input = ChildJvm.input();
      for (String line = input.readLine(); line != null; line = input.readLine()) {
        long first = Long.parseLong(line);
        Random random = new Random(first * 7919);
        for (long number = first; number < first + BATCHES; number++) {
          t.append(batch(number));
          ChildJvm.say(Long.toString(number));
          switch (random.nextInt(10)) {
            case 0, 1 -> t.table.merge(MergeGoal.TIDY);
            case 2 -> t.table.vacuum(Duration.ZERO, false);
            default -> {}
          }
        }
        ChildJvm.say("done");
      }
    }
  }

  @ParameterizedTest(name = "with parts: {0}")
  @ValueSource(booleans = {false, true})
  void noAcknowledgedRowIsLostAndNoneDoubled(boolean parts) throws Exception {
    Path path = directory.resolve("table");
    TestTable table =
        new TestTable(path)
            .create(
                "primaryKey=k",
                "sequenceColumn=n",
                "sortKey=k",
                parts ? "segmentRows=16" : "segmentRows=500",
                "deltaRows=20",
                "autoMerge=true");
    Random random = new Random(1);
    Set<Long> committed = new TreeSet<>();
    ChildJvm[] writers = new ChildJvm[2];
    int rounds = parts ? Effort.of(2, 100) : Effort.of(4, 200);
    int unacknowledged = 0;
    try {
      for (int round = 0; round < rounds; round++) {
        long first = 2L * BATCHES * round;
        int victim = random.nextInt(2);
        for (int i = 0; i < 2; i++) {
          writers[i] =
              writers[i] != null
                  ? writers[i]
                  : new ChildJvm(directory, Upserter.class, path, parts);
        }
        // The survivor starts once the victim is at work, so that they overlap.
        writers[victim].send(first);
        List<String> said =
            new ArrayList<>(List.of(writers[victim].next(), writers[victim].next()));
        writers[1 - victim].send(first + BATCHES);
        for (int more = random.nextInt(BATCHES - 3); more > 0; more--) {
          said.add(writers[victim].next());
        }
        LockSupport.parkNanos(random.nextLong(15_000_000));
        said.addAll(writers[victim].kill());
        said.remove("done");
        long inFlight = first + said.size();
        writers[victim].close();
        writers[victim] = null;
        for (String line = writers[1 - victim].next();
            !line.equals("done");
            line = writers[1 - victim].next()) {
          said.add(line);
        }
        said.forEach(number -> committed.add(Long.valueOf(number)));

        table.table.forget();
        List<List<Object>> rows = table.rows();
        if (rows.contains(batch(inFlight).getFirst()) && committed.add(inFlight)) {
          unacknowledged++;
        }
        Map<Object, List<Object>> expected = new HashMap<>();
        committed.forEach(
            number -> batch(number).forEach(row -> expected.put(row.getFirst(), row)));
        assertThat(sorted(rows)).as("round " + round).isEqualTo(sorted(expected.values()));
        assertThat(table.table.verify()).as("round " + round).isEmpty();
      }
    } finally {
      Stream.of(writers).filter(Objects::nonNull).forEach(ChildJvm::close);
      table.table.whileIdle(() -> {});
    }
    assertThat(table.table.latest().segments().parts().isEmpty()).isEqualTo(!parts);
    Effort.report(
        "kills: %d rounds, %,d batches, of which %d were committed unacknowledged; %,d versions",
        rounds, committed.size(), unacknowledged, table.table.latest().version());
  }
}
