package io.colstore.spark.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.execution.FilterExec;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.adaptive.AdaptiveSparkPlanExec;
import org.apache.spark.sql.execution.adaptive.QueryStageExec;
import org.apache.spark.sql.execution.datasources.v2.BatchScanExec;
import scala.jdk.javaapi.CollectionConverters;

/** Looks into physical plans. */
public final class Plans {
  private Plans() {}

  public static <T> List<T> nodes(Dataset<Row> frame, Class<T> type) {
    return walk(frame.queryExecution().executedPlan())
        .filter(type::isInstance)
        .map(type::cast)
        .toList();
  }

  public static BatchScanExec scan(Dataset<Row> frame) {
    List<BatchScanExec> scans = nodes(frame, BatchScanExec.class);
    assertThat(scans).hasSize(1);
    return scans.getFirst();
  }

  /** The nodes that read colstore tables, in tasks or on the driver. */
  public static List<SparkPlan> scans(Dataset<Row> frame) {
    return nodes(frame, SparkPlan.class).stream()
        .filter(node -> node.metrics().contains("segmentsTotal"))
        .toList();
  }

  public static String text(Dataset<Row> frame) {
    return frame.queryExecution().executedPlan().toString();
  }

  /** Whether Spark evaluates a filter, in tasks or on the driver. */
  public static boolean sparkFilters(Dataset<Row> frame) {
    return !nodes(frame, FilterExec.class).isEmpty()
        || text(frame).matches("(?s).* then=.*Filter .*");
  }

  /** A metric of the only scan of a DataFrame that has run. */
  public static long metric(Dataset<Row> frame, String name) {
    assertThat(scans(frame)).hasSize(1);
    return scans(frame).getFirst().metrics().apply(name).value();
  }

  private static Stream<SparkPlan> walk(SparkPlan plan) {
    List<SparkPlan> below =
        switch (plan) {
          case AdaptiveSparkPlanExec adaptive -> List.of(adaptive.executedPlan());
          case QueryStageExec stage -> List.of(stage.plan());
          default -> CollectionConverters.asJava(plan.children());
        };
    return Stream.concat(Stream.of(plan), below.stream().flatMap(Plans::walk));
  }
}
