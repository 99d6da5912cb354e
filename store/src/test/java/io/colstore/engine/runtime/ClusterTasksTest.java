package io.colstore.engine.runtime;

import static io.colstore.store.testing.TestTable.range;
import static io.colstore.store.testing.TestTable.row;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.engine.expression.Arithmetic;
import io.colstore.engine.expression.Call;
import io.colstore.engine.expression.Comparison;
import io.colstore.engine.expression.EvaluationException;
import io.colstore.engine.expression.Expression;
import io.colstore.engine.logical.Measure;
import io.colstore.engine.logical.Relation;
import io.colstore.engine.physical.QueryResources;
import io.colstore.engine.physical.Task;
import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import io.colstore.store.testing.TableTest;
import java.util.Collections;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** How a query is divided among the tasks of a cluster, and fitted to what its exchanges hold. */
class ClusterTasksTest extends TableTest {
  private static final int MORSEL_ROWS = 64;
  private static final Expression K = new Expression.Column(0, Type.Primitive.BIGINT);
  private static final Expression N = new Expression.Column(1, Type.Primitive.INT);
  private static final Expression S = new Expression.Column(2, Type.Primitive.STRING);

  private final Exchanges exchanges = new Exchanges();

  private Relation scan(Predicate predicate) {
    return QueryRunner.scan(t, predicate);
  }

  private Relation scan() {
    return scan(Predicate.TRUE);
  }

  /** Row k has the number that the function gives. */
  private void load(int rows, IntUnaryOperator number) {
    t.create("segmentRows=4096", "deltaRows=0", "autoMerge=false")
        .append(
            IntStream.range(0, rows)
                .mapToObj(k -> row(k, number.applyAsInt(k), "a long text, number " + k % 3))
                .toList());
  }

  private static Relation join(
      Relation.Join.Kind kind, Relation left, Relation right, Expression key) {
    return new Relation.Join(
        kind, left, right, List.of(new Relation.Join.Key(key, key, false)), null);
  }

  /** A test that statistics cannot judge. */
  private static Relation whereKeyDividesBy(long divisor, boolean divides, Relation rows) {
    Expression rest =
        new Call(
            Arithmetic.REMAINDER,
            List.of(K, new Expression.Literal(new Value.OfLong(divisor), K.type())),
            K.type(),
            Call.Mode.ANSI,
            null);
    Expression zero = new Expression.Literal(new Value.OfLong(0), K.type());
    return new Relation.Filter(
        rows,
        Call.of(
            divides ? Comparison.EQUAL : Comparison.GREATER, Type.Primitive.BOOLEAN, rest, zero));
  }

  private static Query plan(Relation relation, int morselRows) {
    return (Query) Query.plan(relation, new QueryResources(2, 2, 1L << 30, 1L << 30, morselRows));
  }

  /** The last tasks, after checking that they give what one thread does. */
  private List<Task> run(Relation relation) {
    Query query = plan(relation, MORSEL_ROWS);
    assertThat(sorted(QueryRunner.inTasks(query, true, exchanges)))
        .isNotEmpty()
        .isEqualTo(sorted(QueryRunner.drain(query.run(QueryRunner.worker()))));
    return exchanges.executions.getLast().tasks();
  }

  private static List<String> sorted(List<List<Value>> rows) {
    return rows.stream().map(List::toString).sorted().toList();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void whatATaskIsSentDoesNotGrowWithTheTable(boolean byKeyRange) {
    t.create("sortKey=k", "segmentRows=8", "deltaRows=0", "autoMerge=false");
    t.append(range(0, 8 * 640));
    long[] bytes = new long[2];
    for (int i = 0; i < 2; i++) {
      Relation rows = scan(t.between("k", 0, i == 0 ? 8 * 128 : 8 * 640));
      Relation relation = byKeyRange ? join(Relation.Join.Kind.INNER, rows, rows, K) : rows;
      assertThat(plan(relation, 512).explain().toString().contains("by key range"))
          .isEqualTo(byKeyRange);
      Execution execution = plan(relation, 512).start(exchanges);
      bytes[i] =
          (long) QueryRunner.bytes(execution).length
              + execution.tasks().stream()
                  .mapToInt(task -> QueryRunner.bytes(task).length)
                  .max()
                  .orElseThrow();
      assertThat(QueryRunner.inTasks(plan(relation, 512), false))
          .hasSize(i == 0 ? 8 * 128 : 8 * 640);
    }
    assertThat(bytes[1]).isLessThan(bytes[0] * 5 / 4);
  }

  @Test
  void tasksGrowWithTheWorkAndNotOnlyWithTheCores() {
    load(100_000, k -> k);

    assertThat(run(whereKeyDividesBy(1000, true, scan()))).hasSizeGreaterThan(12);
  }

  @ParameterizedTest
  @EnumSource(names = {"INNER", "LEFT_OUTER", "SEMI", "ANTI", "EXISTENCE"})
  void aKeyWithMostOfTheLeftRowsIsSplitAmongTasks(Relation.Join.Kind kind) {
    load(40_000, k -> k < 20_000 ? k : k % 7 == 0 ? -k : 7);

    List<Task> tasks =
        run(join(kind, scan(t.between("k", 16_000, 40_000)), scan(t.between("k", 0, 20_000)), N));

    assertThat(tasks)
        .filteredOn(
            task ->
                task.fetches().values().stream()
                    .anyMatch(fetch -> fetch.toTask() < Integer.MAX_VALUE))
        .hasSizeGreaterThan(2);
  }

  @ParameterizedTest
  @CsvSource({"INNER, true", "LEFT_OUTER, false", "SEMI, false", "ANTI, false"})
  void theRightRowsOfAKeyAreSplitOnlyForAnInnerJoin(Relation.Join.Kind kind, boolean split) {
    load(60_000, k -> k < 36_000 ? k : 7);
    Relation narrow = new Relation.Project(scan(t.between("k", 0, 35_000)), List.of(K, N));

    List<Task> tasks = run(join(kind, narrow, scan(t.between("k", 34_000, 60_000)), N));

    assertThat(
            tasks.stream()
                .flatMap(task -> task.fetches().values().stream())
                .anyMatch(fetch -> fetch.toTask() < Integer.MAX_VALUE))
        .isEqualTo(split);
  }

  @ParameterizedTest
  @CsvSource({"true, 1", "false, 2"})
  void theLeftSideIsExchangedOnlyIfTheRightTurnsOutLarge(boolean divides, int exchanged) {
    load(20_000, k -> k);
    Relation relation =
        join(Relation.Join.Kind.LEFT_OUTER, scan(), whereKeyDividesBy(1000, divides, scan()), N);
    assertThat(plan(relation, MORSEL_ROWS).explain().toString()).contains("by partition");

    run(relation);

    assertThat(exchanges.sent).hasSize(exchanged);
  }

  @Test
  void whenOneExchangeFailsThoseBesideItAreCancelled() {
    load(20_000, k -> k);
    List<Measure> count = List.of(new Measure(Measure.Kind.COUNT, null, false, null, true));
    Relation failing =
        new Relation.Aggregate(whereKeyDividesBy(0, true, scan()), List.of(N), count);
    Relation other = new Relation.Aggregate(scan(), List.of(N), count);

    assertThatThrownBy(
            () -> plan(new Relation.Union(List.of(failing, other)), MORSEL_ROWS).start(exchanges))
        .isInstanceOf(EvaluationException.class);

    assertThat(exchanges.cancelled).hasSize(2);
  }

  @Test
  void fewRowsOfAnExchangeGoToFewTasks() {
    load(40_000, k -> k);
    List<Relation.Sort.Order> order = List.of(new Relation.Sort.Order(N, true, false));

    assertThat(
            run(
                new Relation.Sort(
                    whereKeyDividesBy(500, true, scan()), order, Relation.Sort.NO_LIMIT)))
        .hasSize(1);
  }

  @Test
  void theKeysOfALargeSideFilterTheOtherBeforeItIsExchanged() {
    load(120_000, k -> k < 42_000 || k % 10 == 0 ? k % 10_000 : -k);

    run(
        join(
            Relation.Join.Kind.INNER,
            scan(t.between("k", 42_000, 120_000)),
            scan(t.between("k", 0, 42_000)),
            N));

    assertThat(exchanges.sent).hasSize(2);
    assertThat(exchanges.rows(Collections.max(exchanges.sent.keySet()))).isLessThan(40_000);
  }

  @Test
  void aStringThatIsRepeatedTravelsOnceInEachPage() {
    load(40_000, k -> k);

    run(new Relation.Project(join(Relation.Join.Kind.INNER, scan(), scan(), N), List.of(S)));

    long bytes =
        exchanges.sent.values().stream()
            .flatMap(List::stream)
            .flatMap(List::stream)
            .mapToLong(parcel -> parcel.bytes().length)
            .sum();
    assertThat(exchanges.sent).hasSize(2);
    assertThat(bytes).isLessThan(40_000L * "a long text, number 1".length());
  }
}
