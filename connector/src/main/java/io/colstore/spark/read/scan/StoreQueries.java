package io.colstore.spark.read.scan;

import io.colstore.engine.batch.MemoryReservation;
import io.colstore.engine.logical.Relation;
import io.colstore.engine.physical.QueryResources;
import io.colstore.engine.runtime.PlanningResult;
import io.colstore.engine.runtime.Query;
import io.colstore.spark.convert.type.StoreTypes;
import io.colstore.spark.read.execution.DriverLimits;
import io.colstore.spark.read.execution.SparkInput;
import io.colstore.spark.read.execution.StoreWork;
import io.colstore.spark.session.SessionSettings;
import io.colstore.spark.shim.ClusterInternals;
import io.colstore.spark.shim.SessionInternals;
import java.util.List;
import java.util.stream.Collectors;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.internal.SQLConf;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Has the store plan a relation for the active session, and decides where it runs. */
public final class StoreQueries {
  /** For tests only: a small number makes small tables take the paths of large ones. */
  public static final String MORSEL_ROWS = "spark.colstore.testing.morselRows";

  /** For tests only: true makes local mode plan as for a cluster. */
  public static final String AS_CLUSTER = "spark.colstore.testing.asCluster";

  /** Users name this logger in their settings, so it does not follow the class. */
  private static final Logger LOG = LoggerFactory.getLogger("io.colstore.spark.scan.Queries");

  private StoreQueries() {}

  /**
   * The work for a relation, or null if the store declines it.
   *
   * @param reads those of the relation's scans
   * @param inputs the plan of each of its inputs
   */
  public static @Nullable StoreWork plan(
      Relation relation, List<Attribute> output, List<TableRead> reads, List<SparkInput> inputs) {
    SessionSettings settings = reads.getFirst().settings();
    return switch (Query.plan(relation, resources(settings))) {
      case PlanningResult.Declined(String reason) -> {
        LOG.info("Spark keeps a part of the query. {}", reason);
        yield null;
      }
      case Query query ->
          new StoreWork(
              source(
                  query, relation, reads.size() == 1 && inputs.isEmpty() ? reads.getFirst() : null),
              StoreTypes.carriers(output.stream().map(Attribute::dataType).toList()),
              reads.stream().map(TableRead::plan).toList(),
              inputs,
              settings,
              () -> reads.stream().anyMatch(TableRead::isOutdated),
              () -> describe(query, reads, settings));
    };
  }

  /** About how many rows a read gives. */
  static long estimatedRows(TableRead read) {
    return Query.plan(read.relation(List.of()), resources(read.settings())) instanceof Query query
        ? query.estimatedRows()
        : read.plan().rows();
  }

  /** {@code only} is the one read, if the query has no other source of rows. */
  private static StoreWork.Source source(Query query, Relation relation, @Nullable TableRead only) {
    if (relation instanceof Relation.PartialAggregate) {
      return new StoreWork.Distributed(query);
    }
    if (query.isSmall()
        || (only != null
            && !query.needsTask()
            && morselRows() == null
            && SmallScans.find(only, Long.MAX_VALUE) != null)) {
      return new StoreWork.Small(query);
    }
    return query.isGathered() ? new StoreWork.Gathered(query) : new StoreWork.Distributed(query);
  }

  private static @Nullable String morselRows() {
    return SQLConf.get().getConfString(MORSEL_ROWS, null);
  }

  private static QueryResources resources(SessionSettings settings) {
    SparkSession spark = SparkSession.active();
    SparkContext context = spark.sparkContext();
    boolean alone =
        context.isLocal()
            && !Boolean.parseBoolean(SQLConf.get().getConfString(AS_CLUSTER, "false"));
    int executors = context.isLocal() ? 2 : ClusterInternals.executorCount(context);
    int parallelism = SessionInternals.of(spark).parallelism();
    if (executors < 2) {
      // More may yet come, and memory must be planned for the cores of each.
      parallelism = 2 * ClusterInternals.conf(context).getInt("spark.executor.cores", parallelism);
    }
    String rows = morselRows();
    return new QueryResources(
        parallelism,
        alone ? 1 : Math.max(2, executors),
        context.isLocal()
            ? MemoryReservation.limit()
            : settings.queryMemory(ClusterInternals.executorHeapBytes(context)),
        DriverLimits.gathered(context),
        rows == null ? QueryResources.MORSEL_ROWS : Integer.parseInt(rows));
  }

  private static String describe(Query query, List<TableRead> reads, SessionSettings settings) {
    return "%s pushed=[%s] kernels=%s"
        .formatted(
            reads.stream().map(TableRead::toString).distinct().collect(Collectors.joining("; ")),
            String.join("; ", query.explain()),
            settings.kernels().name());
  }
}
