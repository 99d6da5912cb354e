package io.colstore.spark.execution;

import io.colstore.spark.vector.Batches;
import io.colstore.store.query.Execution;
import io.colstore.store.query.Query;
import io.colstore.store.query.ResultBatches;
import io.colstore.store.query.Worker;
import io.colstore.store.scan.ScanCounts;
import io.colstore.store.scan.Scanner;
import io.colstore.store.vector.StructVector;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.jspecify.annotations.Nullable;

/** One run of work that ends on the driver. */
final class DriverRun {
  private final SparkContext spark;
  private final Work work;
  private final List<Attribute> output;
  private final Meters meters;
  private final List<InternalRow> rows = new ArrayList<>();

  private DriverRun(SparkContext spark, Work work, List<Attribute> output, Meters meters) {
    this.spark = spark;
    this.work = work;
    this.output = output;
    this.meters = meters;
  }

  static InternalRow[] rows(SparkContext spark, Pushed pushed, Meters meters) {
    DriverRun run = new DriverRun(spark, pushed.work(), pushed.computed(), meters);
    Stream<InternalRow> rows = Failures.asSpark(run::compute).stream();
    for (LogicalPlan step : pushed.steps()) {
      rows = DriverSteps.run(step, rows, run.rows.size());
    }
    return rows.toArray(InternalRow[]::new);
  }

  private List<InternalRow> compute() {
    work.settings().limitMemory();
    Worker worker =
        new Worker(work.settings().kernels(), DriverRun::checkInterrupt, new ScanCounts());
    switch (work.source()) {
      case Work.Lookup lookup -> look(lookup);
      case Work.Small(Query query) -> drain(query.run(worker));
      case Work.Spread(Query query) -> drain(query.run(worker));
      case Work.Gathered(Query query) -> {
        try (Execution execution = query.start()) {
          var job = new QueryRdd.Partials(spark, execution, work.settings(), meters);
          drain(execution.finish(job.gather(), worker));
        }
      }
    }
    meters.add(worker.counts());
    return rows;
  }

  private void look(Work.Lookup lookup) {
    try (Scanner scanner =
        new Scanner(lookup.storage(), lookup.task(), work.columns(), work.settings().kernels())) {
      keep(scanner::next, lookup.rows());
      meters.rowsScanned().add(scanner.rowsScanned());
      meters.indexLookups().add(scanner.indexLookups());
    }
  }

  private void drain(ResultBatches batches) {
    try (batches) {
      keep(batches::next, Long.MAX_VALUE);
    }
  }

  private void keep(Supplier<@Nullable StructVector> batches, long most) {
    var views = new Batches(work.columns());
    UnaryOperator<InternalRow> copier = null;
    while (rows.size() < most) {
      StructVector next = batches.get();
      if (next == null) {
        return;
      }
      ColumnarBatch batch = views.view(next);
      int count = (int) Math.min(next.size(), most - rows.size());
      copier = copier != null ? copier : DriverSteps.copier(output, count);
      for (int row = 0; row < count; row++) {
        rows.add(copier.apply(batch.getRow(row)));
      }
    }
  }

  private static void checkInterrupt() {
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException("The query was interrupted.");
    }
  }
}
