package io.colstore.spark.catalog.source;

import static java.util.Objects.requireNonNull;

import io.colstore.spark.session.StorageLocations;
import io.colstore.spark.shim.ScalaCalls;
import io.colstore.spark.write.DataFrameWrite;
import io.colstore.spark.write.StreamWrite;
import io.colstore.spark.write.WriteOptions;
import io.colstore.spark.write.WritePlan;
import io.colstore.store.error.ColstoreException;
import java.util.Map;
import java.util.TreeMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SQLContext;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.execution.LogicalRDD$;
import org.apache.spark.sql.execution.datasources.DataSourceUtils;
import org.apache.spark.sql.execution.streaming.Sink;
import org.apache.spark.sql.sources.StreamSinkProvider;
import org.apache.spark.sql.streaming.OutputMode;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import scala.collection.immutable.Seq;

/**
 * Carries out {@code df.writeStream.start(path)}: each micro-batch is saved as a DataFrame, once.
 * Only Spark's V1 sinks are told the output mode and {@code partitionBy}.
 */
public final class PathSinks implements StreamSinkProvider {
  /** For the entry class, which loads this one by name. */
  public PathSinks() {}

  @Override
  public Sink createSink(
      SQLContext context,
      scala.collection.immutable.Map<String, String> parameters,
      Seq<String> partitionBy,
      OutputMode mode) {
    Map<String, String> given = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    given.putAll(PathSaver.asGiven(parameters));
    if (partitionBy.nonEmpty()) {
      given.put(
          DataSourceUtils.PARTITIONING_COLUMNS_KEY(),
          DataSourceUtils.encodePartitioningColumns(partitionBy));
    }
    var all = new CaseInsensitiveStringMap(given);
    return new PathSink(all, WriteOptions.of(all).forStream(), mode);
  }

  private record PathSink(CaseInsensitiveStringMap given, WriteOptions options, OutputMode mode)
      implements Sink {
    @Override
    public void addBatch(long batch, Dataset<Row> data) {
      var source = (org.apache.spark.sql.classic.Dataset<Row>) data;
      WriteOptions once = options.once(requireNonNull(StreamWrite.running()), batch);
      SaveMode save = mode.equals(OutputMode.Complete()) ? SaveMode.Overwrite : SaveMode.Append;
      WritePlan writePlan = requireNonNull(PathSaver.writePlan(save, given, once, data.schema()));
      if (mode.equals(OutputMode.Update()) && writePlan.definition().primaryKey().isEmpty()) {
        throw new ColstoreException(
            "The output mode update needs a table with a primaryKey, and " + this + " has none.");
      }
      // A batch that has been committed is run all the same, since the query's state depends on
      // that.
      LogicalPlan rows =
          (LogicalPlan)
              ScalaCalls.withDefaults(
                  LogicalRDD$.MODULE$,
                  "fromDataset",
                  source.queryExecution().toRdd(),
                  source,
                  false);
      DataFrameWrite.runAnyway(
          writePlan, org.apache.spark.sql.classic.Dataset.ofRows(source.sparkSession(), rows));
    }

    @Override
    public String toString() {
      return StorageLocations.of(given).location();
    }
  }
}
