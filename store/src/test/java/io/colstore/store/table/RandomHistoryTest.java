package io.colstore.store.table;

import static io.colstore.store.testing.TestTable.row;
import static io.colstore.store.testing.TestTable.sorted;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.predicate.SqlFilter;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import io.colstore.store.error.ConflictException;
import io.colstore.store.format.definition.Partitioner;
import io.colstore.store.format.definition.TableDefinition;
import io.colstore.store.format.log.Commit;
import io.colstore.store.format.log.Snapshot;
import io.colstore.store.guarantee.WatchedStorage;
import io.colstore.store.maintenance.merge.MergeGoal;
import io.colstore.store.maintenance.merge.SortedRuns;
import io.colstore.store.testing.Effort;
import io.colstore.store.testing.SmallParts;
import io.colstore.store.testing.TableTest;
import io.colstore.store.testing.TestTable;
import io.colstore.store.write.TableWriter;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Random sequences of every operation, beside a list of rows, at every retained version. */
class RandomHistoryTest extends TableTest {
  private static final int STEPS = 70;
  private static final long DEFAULT = -9;
  private static int checkedVersions;

  private final NavigableMap<Long, List<List<Object>>> versions = new TreeMap<>();
  private List<List<Object>> model = new ArrayList<>();
  private Random random;
  private boolean keyed;
  private boolean sequenced;

  static LongStream seeds() {
    return LongStream.range(0, Effort.of(18, 150));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void everyVersionMatchesTheModel(long seed) {
    if (seed % 2 == 1) {
      SmallParts.of(2 + (int) seed % 3);
    }
    t = WatchedStorage.table(directory);
    random = new Random(seed * 7919 + 1);
    keyed = random.nextBoolean();
    sequenced = keyed && random.nextBoolean();
    t.create(
        "segmentRows=" + pick(3, 10, 50, 1000),
        "deltaRows=" + pick(0, 5, 40),
        "sortKey=" + pick("", "k", "s,n", "n"),
        "index=" + pick("", "s", "n,s"),
        "primaryKey=" + (keyed ? "k" : ""),
        "sequenceColumn=" + (sequenced ? "n" : ""));
    if (seed % 3 == 0) {
      TableDefinition plain = t.table.latest().definition();
      t.begin()
          .define(
              TableDefinition.create(plain.schema().columns(), plain.properties())
                  .withPartitions(
                      List.of(
                          new Partitioner(
                              Partitioner.Kind.BUCKET, t.column(pick("n", "s")).id(), 3))))
          .commit();
      versions.put(0L, List.of());
    }
    record();
    for (int step = 0; step < STEPS; step++) {
      step();
      record();
      checkLatest();
    }
    checkRetained();
  }

  /** As a new process sees them. The versions of a merge have the rows of the one before. */
  private void checkRetained() {
    t.table.forget();
    assertThat(t.table.verify()).isEmpty();
    Snapshot latest = t.table.latest();
    for (long version = latest.expired().version(); version <= latest.version(); version++) {
      assertThat(sorted(t.rows(t.table.at(version), Predicate.TRUE)))
          .as("version " + version)
          .isEqualTo(sorted(versions.floorEntry(version).getValue()));
      checkedVersions++;
    }
  }

  @AfterAll
  static void report() {
    Effort.report(
        "random histories: %,d of %d operations; %,d retained versions read back",
        seeds().count(), STEPS, checkedVersions);
  }

  private void step() {
    switch (random.nextInt(21)) {
      case 0, 1 -> delete(false);
      case 2, 3 -> delete(true);
      case 4, 5 -> merge();
      case 6 ->
          t.alter(
              table ->
                  table.withProperties(
                      random.nextBoolean()
                          ? Map.of("sortKey", pick("", "k", "s"))
                          : Map.of("index", pick("", "n", "s"))));
      case 7, 8 -> rare();
      case 9 -> changeSchema();
      case 10, 11 -> update();
      case 12 -> append(random.nextBoolean() ? this::changeSchema : this::merge);
      default -> append(() -> {});
    }
  }

  private void rare() {
    switch (random.nextInt(5)) {
      case 0 -> {
        long version =
            random.nextLong(t.table.latest().expired().version(), t.table.latest().version() + 1);
        t.table.restore(version);
        model = new ArrayList<>(versions.floorEntry(version).getValue());
      }
      case 1 -> vacuum();
      case 2 -> t.table.forget();
      case 3 -> {
        // An overwrite leaves the rows that it did not see.
        Transaction overwrite = t.begin().truncate();
        List<List<Object>> seen = List.copyOf(model);
        if (!keyed) {
          append(() -> {});
          record();
        }
        overwrite.commit();
        seen.forEach(model::remove);
      }
      default -> {
        Transaction truncate = t.begin().truncate();
        merge();
        truncate.commit();
        model.clear();
      }
    }
  }

  private void vacuum() {
    List<Commit.Header> history = t.table.history();
    Instant kept = history.get(random.nextInt(history.size())).time();
    boolean all = random.nextBoolean();
    t.table.vacuum(all ? Duration.ZERO : Duration.between(kept, Instant.now()), false);
    if (!all && Effort.LONG) {
      checkRetained();
    }
  }

  /** Widens n, or adds or drops a fourth column, which the rows so far have a default for. */
  private void changeSchema() {
    List<Field> columns = new ArrayList<>(t.table.latest().definition().schema().columns());
    if (columns.get(1).type() == Type.Primitive.INT && random.nextInt(3) == 0) {
      columns.set(1, columns.get(1).withType(Type.Primitive.BIGINT));
    } else if (columns.size() == 3) {
      columns.add(Field.of("x", Type.Primitive.BIGINT).withInitial(new Value.OfLong(DEFAULT)));
    } else {
      columns.removeLast();
    }
    t.alter(table -> table.withSchema(columns));
    model.replaceAll(row -> widened(row, columns.size(), DEFAULT));
    record();
  }

  private static List<Object> widened(List<Object> row, int width, long fourth) {
    return row.size() >= width
        ? row.subList(0, width)
        : row(row.get(0), row.get(1), row.get(2), fourth);
  }

  private int width() {
    return t.table.latest().definition().schema().columns().size();
  }

  /**
   * Sets s in some rows. It must lose if, and only if, another statement takes one of them first.
   */
  private void update() {
    long from = random.nextInt(150);
    List<List<Object>> old = between(from, from + 12);
    List<List<Object>> changed = new ArrayList<>();
    for (List<Object> row : old) {
      changed.add(new ArrayList<>(row));
      changed.getLast().set(2, "v" + random.nextInt(12));
    }
    Transaction transaction = t.begin().readKeys().deleteWhere(t.between("k", from, from + 12));
    transaction.add(t.write(transaction.definition(), changed));
    if (random.nextBoolean()) {
      merge();
    }
    delete(random.nextBoolean());
    record();
    if (between(from, from + 12).size() < old.size()) {
      assertThatThrownBy(transaction::commit).isInstanceOf(ConflictException.class);
      transaction.abort();
    } else {
      transaction.commit();
      model.removeAll(old);
      model.addAll(changed);
    }
  }

  private List<List<Object>> between(long from, long to) {
    return model.stream()
        .filter(row -> (long) row.getFirst() >= from && (long) row.getFirst() < to)
        .toList();
  }

  private void append(Runnable beforeCommit) {
    List<List<Object>> rows = new ArrayList<>();
    for (int i = pick(1, 3, 8, 60); i > 0; i--) {
      rows.add(
          row(
              random.nextInt(150),
              random.nextInt(8) == 0 ? null : random.nextInt(20) - 5,
              random.nextInt(8) == 0 ? null : "v".repeat(random.nextInt(3)) + random.nextInt(12)));
    }
    int written = width();
    rows.replaceAll(row -> widened(row, written, random.nextInt(5)));
    Transaction transaction = t.begin().lastKeyWins();
    try (TableWriter writer =
        new TableWriter(t.table.storage(), transaction.definition(), 1).lastKeyWins()) {
      writer.write(TestTable.batch(transaction.definition(), rows));
      transaction.add(writer.finish());
    }
    beforeCommit.run();
    int width = transaction.commit().definition().schema().columns().size();
    rows.replaceAll(row -> widened(row, width, DEFAULT));
    for (List<Object> row : rows) {
      List<Object> old =
          model.stream()
              .filter(other -> keyed && other.getFirst().equals(row.getFirst()))
              .findAny()
              .orElse(null);
      if (old == null || !sequenced || sequence(row) >= sequence(old)) {
        model.remove(old);
        model.add(row);
      }
    }
  }

  private static long sequence(List<Object> row) {
    return row.get(1) == null ? Long.MIN_VALUE : (long) row.get(1);
  }

  private void delete(boolean acrossMerges) {
    long from = random.nextInt(150);
    long to = from + pick(1, 10, 60);
    Transaction transaction = t.begin().deleteWhere(t.between("k", from, to));
    for (int merges = acrossMerges ? 1 + random.nextInt(2) : 0; merges > 0; merges--) {
      merge();
    }
    transaction.commit();
    model.removeAll(between(from, to));
  }

  private void merge() {
    MergeGoal goal = pick(MergeGoal.values());
    t.table.merge(goal);
    Snapshot merged = t.table.latest();
    TableDefinition definition = merged.definition();
    assertThat(merged.segments())
        .allMatch(segment -> segment.info().indexed().containsAll(definition.indexed()));
    if (goal == MergeGoal.FULL) {
      assertThat(merged.delta().rows()).isZero();
      assertThat(merged.segments()).allMatch(segment -> segment.deletions().count() == 0);
      assertThat(
              merged.segments().stream()
                  .collect(Collectors.groupingBy(segment -> segment.info().partition()))
                  .values())
          .allMatch(segments -> new SortedRuns(segments, definition.sortKey()).all().size() == 1);
    }
  }

  private void checkLatest() {
    Snapshot latest = t.table.latest();
    assertThat(sorted(t.rows())).isEqualTo(sorted(model));
    assertThat(latest.liveRows()).isEqualTo(model.size());
    long number = random.nextInt(20) - 5L;
    String text = "v" + random.nextInt(12);
    Predicate either =
        Predicate.or(
            List.of(
                t.between("n", number, number + 2),
                SqlFilter.equal(t.column("s"), (Value.Scalar) TestTable.value(text)).whenTrue()));
    assertThat(sorted(t.rows(latest, either)))
        .isEqualTo(
            sorted(
                model.stream()
                    .filter(
                        row ->
                            text.equals(row.get(2))
                                || (row.get(1) instanceof Long n && n >= number && n < number + 2))
                    .toList()));
  }

  private void record() {
    versions.put(t.table.latest().version(), List.copyOf(model));
  }

  @SafeVarargs
  private <T> T pick(T... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
