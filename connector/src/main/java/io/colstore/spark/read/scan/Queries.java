package io.colstore.spark.read.scan;

import io.colstore.engine.batch.Charge;
import io.colstore.engine.logical.Relation;
import io.colstore.engine.runtime.Planned;
import io.colstore.engine.runtime.Query;
import io.colstore.engine.runtime.Resources;
import io.colstore.spark.read.execution.DriverLimits;
import io.colstore.spark.read.execution.Work;
import io.colstore.spark.session.Settings;
import io.colstore.store.data.type.Field;
import java.util.List;
import java.util.stream.Collectors;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.internal.SQLConf;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Has the store plan a relation for the active session, and decides where it runs. */
public final class Queries {
  /** For tests only: a small number makes small tables take the paths of large ones. */
  public static final String MORSEL_ROWS = "spark.colstore.testing.morselRows";

  private static final Logger LOG = LoggerFactory.getLogger(Queries.class);

  private Queries() {}

  /**
   * The work for a relation, or null if the store declines it.
   *
   * @param reads those of the relation's scans
   */
  public static @Nullable Work plan(Relation relation, List<TableRead> reads) {
    Settings settings = reads.getFirst().settings();
    return switch (Query.plan(relation, resources(settings))) {
      case Planned.Declined(String reason) -> {
        LOG.info("Spark keeps a part of the query. {}", reason);
        yield null;
      }
      case Query query ->
          new Work(
              source(query, relation, reads),
              relation.types().stream().map(type -> Field.of("", type)).toList(),
              reads.stream().map(TableRead::plan).toList(),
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

  private static Work.Source source(Query query, Relation relation, List<TableRead> reads) {
    if (relation instanceof Relation.PartialAggregate) {
      return new Work.Spread(query);
    }
    if (query.isSmall()
        || (reads.size() == 1
            && morselRows() == null
            && FewRows.find(reads.getFirst(), Long.MAX_VALUE) != null)) {
      return new Work.Small(query);
    }
    return query.isGathered() ? new Work.Gathered(query) : new Work.Spread(query);
  }

  private static @Nullable String morselRows() {
    return SQLConf.get().getConfString(MORSEL_ROWS, null);
  }

  private static Resources resources(Settings settings) {
    SparkSession spark = SparkSession.active();
    SparkContext context = spark.sparkContext();
    // The driver is among them, and executors may yet come.
    int processes = context.isLocal() ? 1 : Math.max(2, context.getExecutorIds().size());
    String rows = morselRows();
    return new Resources(
        spark.leafNodeDefaultParallelism(),
        processes,
        context.isLocal()
            ? Charge.limit()
            : settings.queryMemory((long) context.executorMemory() << 20),
        DriverLimits.gathered(context),
        rows == null ? Resources.MORSEL_ROWS : Integer.parseInt(rows));
  }

  private static String describe(Query query, List<TableRead> reads, Settings settings) {
    return "%s pushed=[%s] kernels=%s"
        .formatted(
            reads.stream().map(TableRead::toString).distinct().collect(Collectors.joining("; ")),
            String.join("; ", query.explain()),
            settings.kernels().name());
  }
}
