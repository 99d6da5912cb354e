package io.colstore.spark.read.execution;

import io.colstore.engine.runtime.Query;
import io.colstore.spark.session.SessionSettings;
import io.colstore.store.data.type.Field;
import io.colstore.store.data.vector.RowSelection;
import io.colstore.store.io.Storage;
import io.colstore.store.read.scan.ScanPlan;
import io.colstore.store.read.scan.ScanTask;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.apache.spark.sql.classic.SparkSession;

/**
 * What the store computes for one node of a plan. It stays on the driver.
 *
 * @param tables the plan of each scan in it, for the metrics
 * @param inputs the plans whose rows Spark computes for its query
 * @param isOutdated whether a table has a later version than the one that is read
 * @param description for EXPLAIN, which alone asks for it
 */
public record StoreWork(
    Source source,
    List<Field> columns,
    List<ScanPlan> tables,
    List<SparkInput> inputs,
    SessionSettings settings,
    BooleanSupplier isOutdated,
    Supplier<String> description) {

  /** Where the rows come from. */
  public sealed interface Source {}

  /**
   * A scan whose few matches were found while it was planned, and are yet to be decoded.
   *
   * @param positions of the matches, for each slice of the task
   * @param rows how many of them are wanted
   * @param rowsScanned to find them, like the other counts
   */
  public record Lookup(
      Storage storage,
      ScanTask task,
      List<RowSelection> positions,
      long rows,
      long rowsScanned,
      long indexLookups,
      long remoteRequests)
      implements Source {}

  /** A query that the driver runs alone. */
  public record Small(Query query) implements Source {}

  /** A query whose tasks send partial results to the driver. */
  public record Gathered(Query query) implements Source {}

  /** A query whose tasks each give a part of the rows to Spark. */
  public record Distributed(Query query) implements Source {}

  public boolean endsOnDriver() {
    return !(source instanceof Distributed);
  }

  public long estimatedRows() {
    return switch (source) {
      case Lookup lookup -> lookup.rows();
      case Small(Query query) -> query.estimatedRows();
      case Gathered(Query query) -> query.estimatedRows();
      case Distributed(Query query) -> query.estimatedRows();
    };
  }

  /** Its query, with the rows of the inputs for one run. */
  Query supplied(Query query, SparkSession spark) {
    return query.withInputs(inputs.stream().map(input -> input.rows(spark)).toList());
  }

  String place() {
    return switch (source) {
      case Lookup _, Small _ -> "driver";
      case Gathered _ -> "tasks+driver";
      case Distributed _ -> "tasks";
    };
  }
}
