package io.colstore.it.bench;

import static io.colstore.store.data.predicate.Predicate.MAX_VALUES;
import static io.colstore.store.data.type.Schema.MAX_FIELDS;
import static io.colstore.store.data.vector.RowSizeLimits.MAX_VALUE_BYTES;

import io.colstore.it.harness.Answers;
import io.colstore.it.harness.InterleavedTimer;
import io.colstore.it.harness.LocalSpark;
import io.colstore.it.harness.PerformanceTarget;
import io.colstore.it.harness.Progress;
import io.colstore.it.harness.Report;
import io.colstore.it.harness.TimedWork;
import io.colstore.it.suite.TpchData;
import io.colstore.store.ColstoreTable;
import io.colstore.store.TableScan;
import io.colstore.store.Where;
import io.colstore.store.maintenance.merge.MergeGoal;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.memory.RootAllocator;
import org.apache.arrow.vector.VarBinaryVector;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.arrow.vector.types.pojo.ArrowType;
import org.apache.arrow.vector.types.pojo.Field;
import org.apache.arrow.vector.types.pojo.Schema;
import org.apache.spark.sql.RowFactory;

/** Whether time grows in step with size, between a tenth of each stated limit and the limit. */
final class LimitsBench {
  static final List<BenchmarkPart> PARTS =
      List.of(
          new BenchmarkPart("columns", new Growth("columns", MAX_FIELDS, LimitsBench::columns)),
          new BenchmarkPart(
              "list", new Growth("values in an IN list", MAX_VALUES, LimitsBench::list)),
          new BenchmarkPart(
              "chain", new Growth("tests in a chain of OR", MAX_VALUES, LimitsBench::chain)),
          new BenchmarkPart(
              "value", new Growth("bytes in a value", MAX_VALUE_BYTES, LimitsBench::value)));

  private static final Map<String, String> UNMERGED = Map.of("autoMerge", "false");

  /** {@code job} gets a path for its table and a size, and checks its own answer. */
  private record Growth(String unit, int limit, ObjIntConsumer<String> job)
      implements BenchmarkPart.Body {
    @Override
    public void run(TpchData data, Report report) {
      int size = (int) (limit * Math.min(1, data.scale()));
      InterleavedTimer timer = new InterleavedTimer(unit, List.of(at(size), at(size / 10)));
      String name = timer.candidates().getFirst().name() + " " + unit;
      // Twice what is linear allows for sorting and for the processor's caches. A square takes 100.
      report.add(
          name,
          Progress.get(name, () -> timer.warm(Duration.ofSeconds(2)).medians(3)),
          new PerformanceTarget.AtMost(20));
    }

    private TimedWork at(int size) {
      Path scratch = LocalSpark.newScratch();
      return TimedWork.silent(
          String.format(Locale.ROOT, "%,d", size),
          round -> job.accept(scratch.resolve("round" + round).toString(), size));
    }
  }

  private LimitsBench() {}

  private static void columns(String path, int count) {
    LongRows rows = new LongRows(IntStream.range(0, count).mapToObj(i -> "c" + i).toList());
    ColstoreTable table = rows.create(path, UNMERGED);
    rows.write(2, Long::sum, table::append);
    readInDeltaAndMain(path, table.scan(), 2);
  }

  private static void list(String path, int count) {
    filter(path, count, Where.in("k", LongStream.range(0, count).mapToObj(i -> 3 * i).toList()));
  }

  private static void chain(String path, int count) {
    Where chain = Where.equal("k", 0);
    for (long i = 1; i < count; i++) {
      chain = Where.or(chain, Where.equal("k", 3 * i));
    }
    filter(path, count, chain);
  }

  /** The condition holds for the first {@code count} multiples of three. */
  private static void filter(String path, int count, Where condition) {
    LongRows rows = new LongRows(List.of("k"));
    ColstoreTable table = rows.create(path, UNMERGED);
    rows.write(3000, (row, _) -> row, table::append);
    readInDeltaAndMain(path, table.scan().where(condition), Math.min(count, 1000));
  }

  private static void value(String path, int bytes) {
    Schema schema = new Schema(List.of(Field.nullable("v", ArrowType.Binary.INSTANCE)));
    Map<String, String> noDelta = Map.of("autoMerge", "false", "deltaRows", "0");
    ColstoreTable table = ColstoreTable.create(Path.of(path), schema, noDelta);
    byte[] value = new byte[bytes];
    new SplittableRandom(1).nextBytes(value);
    try (BufferAllocator allocator = new RootAllocator();
        VectorSchemaRoot batch = VectorSchemaRoot.create(schema, allocator)) {
      ((VarBinaryVector) batch.getVector(0)).setSafe(0, value);
      batch.setRowCount(1);
      table.append(batch);
    }
    requireRows(table.scan(), 1);
  }

  private static void readInDeltaAndMain(String path, TableScan scan, int rows) {
    requireRows(scan, rows);
    LongRows.internal(path).merge(MergeGoal.FULL);
    requireRows(scan, rows);
  }

  private static void requireRows(TableScan scan, int rows) {
    Answers.requireSame(
        "The rows read and those expected",
        List.of(RowFactory.create(ArrowBatches.read(scan).size())),
        List.of(RowFactory.create(rows)));
  }
}
