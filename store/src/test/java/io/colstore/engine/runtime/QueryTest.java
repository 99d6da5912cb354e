package io.colstore.engine.runtime;

import static io.colstore.store.testing.TestTable.range;
import static io.colstore.store.testing.TestTable.row;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.colstore.engine.batch.MaterializedRows;
import io.colstore.engine.batch.OverBudgetException;
import io.colstore.engine.expression.Arithmetic;
import io.colstore.engine.expression.BooleanLogic;
import io.colstore.engine.expression.Call;
import io.colstore.engine.expression.CastFunction;
import io.colstore.engine.expression.Comparison;
import io.colstore.engine.expression.EvaluationException;
import io.colstore.engine.expression.Expression;
import io.colstore.engine.logical.Measure;
import io.colstore.engine.logical.MeasureOverflowException;
import io.colstore.engine.logical.Relation;
import io.colstore.engine.operator.WorkerContext;
import io.colstore.engine.physical.QueryResources;
import io.colstore.memory.MemoryBudget;
import io.colstore.store.data.predicate.Predicate;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.type.Scalars;
import io.colstore.store.data.type.Type;
import io.colstore.store.data.type.Value;
import io.colstore.store.data.vector.BytesVector;
import io.colstore.store.read.scan.RowEstimate;
import io.colstore.store.testing.TableTest;
import io.colstore.store.testing.TestTable;
import java.math.BigInteger;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class QueryTest extends TableTest {
  private static final QueryResources FINE = new QueryResources(2, 1, 1L << 30, 1L << 30, 1024);
  private static final Expression K = new Expression.Column(0, Type.Primitive.BIGINT);
  private static final Expression N = new Expression.Column(1, Type.Primitive.INT);
  private static final Measure COUNT = new Measure(Measure.Kind.COUNT, null, false, null, true);

  private void load() {
    t.create("sortKey=k", "segmentRows=20000", "deltaRows=10").append(range(0, 60_000));
  }

  private Relation scan(Predicate predicate) {
    return QueryRunner.scan(t, predicate);
  }

  private Relation scan() {
    return scan(Predicate.TRUE);
  }

  private static Measure measure(Measure.Kind kind, Expression argument, boolean ansi) {
    return new Measure(kind, argument, false, null, ansi);
  }

  private static Relation join(Relation left, Relation right, Expression leftKey, Expression key) {
    List<Relation.Join.Key> keys = List.of(new Relation.Join.Key(leftKey, key, false));
    return new Relation.Join(Relation.Join.Kind.INNER, left, right, keys, null);
  }

  private static Relation total(Relation input, Measure... measures) {
    return new Relation.Aggregate(input, List.of(), List.of(measures));
  }

  private static Query plan(Relation relation) {
    return (Query) Query.plan(relation, FINE);
  }

  private static List<Value> values(Object... values) {
    return row(values).stream().map(TestTable::value).toList();
  }

  private static List<List<Value>> run(Relation relation) {
    return QueryRunner.inTasks(plan(relation), true);
  }

  @Test
  void statisticsAnswerAnAggregateOverTheSortKey() {
    load();
    Relation relation =
        total(
            scan(t.between("k", 1000, 70_000)),
            COUNT,
            measure(Measure.Kind.MIN, K, true),
            measure(Measure.Kind.SUM, K, true),
            measure(Measure.Kind.AVG, K, true));
    Query query = (Query) Query.plan(relation, new QueryResources(2, 1, 1L << 30, 1L << 30, 4096));
    WorkerContext worker = QueryRunner.worker();
    assertThat(query.isSmall()).isTrue();
    assertThat(QueryRunner.drain(query.run(worker)))
        .containsExactly(values(59_000, 1000, 60_999L * 59_000 / 2, Scalars.fromDouble(30_499.5)));
    assertThat(worker.counts().rowsScanned()).isLessThanOrEqualTo(20_000);
  }

  @Test
  void estimateBoundsTheLiveMatches() {
    load();
    t.begin().deleteWhere(t.between("k", 30_000, 30_100)).commit();
    t.append(range(70_000, 70_005));
    RowEstimate estimate =
        RowEstimate.of(t.table.storage(), t.table.latest(), t.between("k", 1000, 60_000));
    assertThat(estimate).isEqualTo(new RowEstimate(59_900 - 4096, 59_905));
    assertThat(RowEstimate.of(t.table.storage(), t.table.latest(), Predicate.TRUE))
        .isEqualTo(new RowEstimate(59_905, 59_905));
  }

  @Test
  void sketchesTellWhetherSegmentsShareTheirValues() {
    t.create("segmentRows=5000", "deltaRows=0")
        .append(
            IntStream.range(0, 60_000)
                .mapToObj(i -> row(i / 10 * 7919L % 1_000_003, i % 500 * 7919, ""))
                .toList());

    assertThat(plan(new Relation.Aggregate(scan(), List.of(K), List.of())).estimatedRows())
        .isBetween(5000L, 7000L);
    assertThat(plan(new Relation.Aggregate(scan(), List.of(N), List.of())).estimatedRows())
        .isBetween(450L, 550L);
  }

  @Test
  void topNSkipsWhatCannotBeatItsBound() {
    load();
    WorkerContext worker = QueryRunner.worker();
    Relation top = new Relation.Sort(scan(), List.of(new Relation.Sort.Order(K, true, false)), 2);
    assertThat(QueryRunner.drain(plan(top).run(worker)))
        .containsExactly(values(59_999, 2, "v99"), values(59_998, 1, "v98"));
    assertThat(worker.counts().rowsScanned()).isLessThanOrEqualTo(4096);
  }

  @Test
  void keysOfTheBuildSideSkipZonesOfTheOther() {
    load();
    WorkerContext worker = QueryRunner.worker();
    Relation join = total(join(scan(), scan(t.between("k", 500, 600)), K, K), COUNT);
    assertThat(QueryRunner.drain(plan(join).run(worker))).containsExactly(values(100));
    assertThat(worker.counts().rowsScanned()).isLessThan(10_000);
  }

  @Test
  void sortedSidesAreJoinedAndGroupedWithinABudgetThatNeitherFits() {
    load();
    Relation groups =
        new Relation.Aggregate(join(scan(), scan(), K, K), List.of(K), List.of(COUNT));
    long budget = 400_000;
    Query query =
        (Query) Query.plan(total(groups, COUNT), new QueryResources(1, 1, budget, budget, 256));
    assertThat(String.join("\n", query.explain())).contains("by key range", "complete aggregate");
    assertThat(QueryRunner.withBudget(budget, () -> QueryRunner.inTasks(query, true)))
        .containsExactly(values(60_000));
  }

  /** Of a null-safe key, so that no runtime filter or range helps. */
  private static Relation join(
      Relation.Join.Kind kind, Relation left, Relation right, Expression key) {
    return new Relation.Join(
        kind, left, right, List.of(new Relation.Join.Key(key, key, true)), null);
  }

  private static List<List<Value>> inLittleMemory(Relation relation) {
    Query query = (Query) Query.plan(relation, new QueryResources(2, 1, 200_000, 1 << 30, 1024));
    return QueryRunner.withBudget(200_000, () -> QueryRunner.inTasks(query, true));
  }

  @Test
  void aBuildSideThatDoesNotFitIsJoinedInPieces() {
    load();
    Relation join =
        join(Relation.Join.Kind.LEFT_OUTER, scan(), scan(t.between("k", 100, 50_000)), K);
    Measure matches =
        measure(Measure.Kind.COUNT, new Expression.Column(5, Type.Primitive.STRING), true);

    assertThat(inLittleMemory(total(join, COUNT, matches))).containsExactly(values(60_000, 49_900));
  }

  @ParameterizedTest
  @CsvSource({"LEFT_OUTER, 51007", "SEMI, 3", "ANTI, 7", "EXISTENCE, 10"})
  void aKeyWithMoreRowsThanFitIsJoinedInPasses(Relation.Join.Kind kind, int rows) {
    t.create("deltaRows=10")
        .append(IntStream.range(0, 51_000).mapToObj(k -> row(k, k % 3, "v")).toList());
    Relation few =
        new Relation.Project(
            scan(t.between("k", 0, 10)), List.of(K, Call.of(CastFunction.CAST, N.type(), K)));
    Relation many = new Relation.Project(scan(), List.of(K, N));
    Expression right = new Expression.Column(2, K.type());
    Expression always = Call.of(BooleanLogic.IS_NOT_NULL, Type.Primitive.BOOLEAN, right);
    Relation join =
        new Relation.Join(kind, few, many, List.of(new Relation.Join.Key(N, N, true)), always);

    assertThat(inLittleMemory(total(join, COUNT))).containsExactly(values(rows));
  }

  @Test
  void stringsBeyondAnArrayAreOverBudget() {
    assertThatThrownBy(() -> MaterializedRows.checkRoom(new BytesVector(), 1L << 31))
        .isInstanceOf(OverBudgetException.class)
        .hasMessageContaining("2 GB");
  }

  @Test
  void aFloatingSumIsTheSameHoweverManyThreadsShareIt() {
    t.create(
        List.of(TestTable.KEY, Field.of("x", Type.Primitive.DOUBLE)),
        "segmentRows=500",
        "deltaRows=0");
    t.append(
        IntStream.range(0, 6000)
            .mapToObj(i -> row(i % 3, Scalars.fromDouble(1.0 / (i + 1))))
            .toList());
    Expression x = new Expression.Column(1, Type.Primitive.DOUBLE);
    Relation sums =
        new Relation.Aggregate(scan(), List.of(K), List.of(measure(Measure.Kind.SUM, x, true)));
    Expression sum = new Expression.Column(3, x.type());
    Query query =
        plan(new Relation.Aggregate(join(scan(), sums, K, K), List.of(sum), List.of(COUNT)));
    // Two tasks share the sums, slowly so that they take turns, and then one computes them alone.
    Supplier<WorkerContext> slow = () -> QueryRunner.worker(() -> LockSupport.parkNanos(1_000_000));
    try (Execution execution = query.start(new Exchanges())) {
      var other =
          CompletableFuture.supplyAsync(
              () -> execution.collect(execution.tasks().get(1), slow.get()));
      byte[] first = execution.collect(execution.tasks().get(0), slow.get());
      other.join();
      List<byte[]> parts =
          List.of(first, execution.collect(execution.tasks().get(1), QueryRunner.worker()));
      assertThat(QueryRunner.drain(requireNonNull(execution.finish(parts, QueryRunner.worker()))))
          .extracting(List::getLast)
          .isEqualTo(values(2000, 2000, 2000));
    }
  }

  @Test
  void partialGroupsThatOutgrowTheBudgetAreHandedOn() {
    load();
    Relation partial = new Relation.PartialAggregate(scan(), List.of(N), List.of(COUNT));
    List<List<Value>> rows =
        QueryRunner.inTasks(
            (Query) Query.plan(partial, new QueryResources(2, 1, 1, 1, 1024)), true);
    assertThat(rows).hasSizeGreaterThan(14);
    assertThat(rows.stream().mapToLong(row -> ((Value.OfLong) row.getLast()).value()).sum())
        .isEqualTo(60_000);
  }

  @Test
  void partialResultsOfNoRowsAreSparksEmptyBuffers() {
    Type decimal = new Type.Decimal(5, 1);
    t.create(List.of(Field.of("m", decimal), TestTable.NUMBER));
    Expression m = new Expression.Column(0, decimal);
    List<Measure> measures =
        List.of(
            measure(Measure.Kind.SUM, m, true),
            measure(Measure.Kind.AVG, m, true),
            measure(Measure.Kind.SUM, N, true),
            COUNT);
    assertThat(run(new Relation.PartialAggregate(scan(), List.of(), measures)))
        .containsExactly(values(0, 1, 0, 0, null, 0));
  }

  @Test
  void sumsOverflowAsAnsiModeSays() {
    Type.Decimal widest = new Type.Decimal(38, 0);
    Value most = Scalars.fromDecimal(widest, BigInteger.TEN.pow(38).subtract(BigInteger.ONE));
    t.create(List.of(TestTable.KEY, Field.of("w", widest)));
    t.append(Collections.nCopies(5, row(Long.MAX_VALUE, most)));
    Expression w = new Expression.Column(1, widest);
    List<Measure> lenient =
        List.of(
            measure(Measure.Kind.SUM, K, false),
            measure(Measure.Kind.SUM, w, false),
            measure(Measure.Kind.AVG, w, false));
    assertThat(run(new Relation.Aggregate(scan(), List.of(), lenient)))
        .containsExactly(values(Long.MAX_VALUE - 4, null, null));
    for (Measure each : lenient) {
      Relation strict = total(scan(), measure(each.kind(), each.argument(), true));
      assertThatThrownBy(() -> QueryRunner.drain(plan(strict).run(QueryRunner.worker())))
          .isInstanceOf(MeasureOverflowException.class);
    }
  }

  @Test
  void keysWithTheSameHashStayApart() {
    long hashedAsNull = 0x5851F42D4C957F2DL;
    t.create().append(List.of(row(hashedAsNull, 1, "a"), row(null, 2, "a"), row(0, 3, "a")));
    assertThat(run(new Relation.Aggregate(scan(), List.of(K), List.of(COUNT))))
        .containsExactlyInAnyOrder(values(hashedAsNull, 1), values(null, 1), values(0, 1));
    List<Relation.Join.Key> keys = List.of(new Relation.Join.Key(K, K, true));
    assertThat(run(new Relation.Join(Relation.Join.Kind.INNER, scan(), scan(), keys, null)))
        .hasSize(3)
        .allMatch(row -> row.subList(0, 3).equals(row.subList(3, 6)));
  }

  @Test
  void expressionThatCanFailSeesNoRowThatAJoinRemoves() {
    load();
    Expression one = new Expression.Literal(new Value.OfLong(1), Type.Primitive.INT);
    Expression remainder =
        new Call(Arithmetic.REMAINDER, List.of(one, N), one.type(), Call.Mode.ANSI, null);
    Expression condition = Call.of(Comparison.EQUAL, Type.Primitive.BOOLEAN, remainder, one);
    Relation notZero = scan(t.between("n", 1, 7));
    Relation guarded = new Relation.Filter(join(scan(), notZero, K, K), condition);
    assertThat(run(total(guarded, COUNT))).containsExactly(values(42_856));
    assertThatThrownBy(() -> run(new Relation.Filter(scan(), condition)))
        .hasCauseInstanceOf(EvaluationException.class);
  }

  @Test
  void keysAreMatchedWithTheInitialValueOfAnAddedColumn() {
    load();
    Field added = Field.of("added", Type.Primitive.BIGINT).withInitial(new Value.OfLong(5));
    t.alter(
        old ->
            old.withSchema(
                Stream.concat(old.schema().columns().stream(), Stream.of(added)).toList()));
    Expression key = new Expression.Column(3, added.type());
    assertThat(run(total(join(scan(), scan(t.between("k", 0, 20)), key, K), COUNT)))
        .containsExactly(values(60_000));
  }

  @Test
  void cancelledTaskFreesItsWorkAndLetsTheOthersFinish() {
    load();
    Query query = plan(total(join(scan(), scan(), N, K), COUNT));
    long before = MemoryBudget.global().used();
    try (Execution execution = query.start(new Exchanges())) {
      for (int checks = 0; checks < 12; checks++) {
        AtomicInteger left = new AtomicInteger(checks);
        Runnable check =
            () -> {
              if (left.getAndDecrement() <= 0) {
                throw new CancellationException();
              }
            };
        WorkerContext worker = QueryRunner.worker(check);
        assertThatThrownBy(() -> execution.collect(execution.tasks().get(0), worker))
            .isInstanceOf(CancellationException.class);
        assertThat(MemoryBudget.global().used()).isEqualTo(before);
      }
      List<byte[]> parts =
          execution.tasks().stream()
              .map(task -> execution.collect(task, QueryRunner.worker()))
              .toList();
      assertThat(MemoryBudget.global().used()).isEqualTo(before);
      assertThat(QueryRunner.drain(requireNonNull(execution.finish(parts, QueryRunner.worker()))))
          .containsExactly(values(60_000));
    }
  }
}
