package io.colstore.spark.read.execution;

import io.colstore.store.read.scan.ScanPlan;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.sql.connector.metric.CustomMetric;
import org.apache.spark.sql.connector.metric.CustomSumMetric;
import org.apache.spark.sql.connector.metric.CustomTaskMetric;

/** The SQL metrics of a scan. */
public enum ScanMetric {
  SEGMENTS_TOTAL("segmentsTotal"),
  SEGMENTS_SKIPPED("segmentsSkipped"),
  SEGMENTS_ENCLOSED("segmentsEnclosed"),
  INDEX_LOOKUPS("indexLookups"),
  REMOTE_REQUESTS("remoteRequests"),
  ROWS_SCANNED("rowsScanned");

  private final String key;

  ScanMetric(String key) {
    this.key = key;
  }

  String key() {
    return key;
  }

  /** What the plans of a node's scans say of their segments. */
  public static CustomTaskMetric[] ofSegments(List<ScanPlan> plans) {
    return new CustomTaskMetric[] {
      SEGMENTS_TOTAL.of(plans.stream().mapToLong(ScanPlan::segmentsTotal).sum()),
      SEGMENTS_SKIPPED.of(plans.stream().mapToLong(ScanPlan::segmentsSkipped).sum()),
      SEGMENTS_ENCLOSED.of(plans.stream().mapToLong(ScanPlan::segmentsEnclosed).sum())
    };
  }

  public static CustomMetric[] declarations() {
    return Arrays.stream(values()).map(metric -> new Sum(metric.key)).toArray(CustomMetric[]::new);
  }

  public CustomTaskMetric of(long value) {
    return new Reading(key, value);
  }

  private record Reading(String name, long value) implements CustomTaskMetric {}

  /** A metric that is summed over tasks. */
  public static final class Sum extends CustomSumMetric {
    private final String name;

    /** For Spark's UI, which makes an instance by reflection only to add values up. */
    public Sum() {
      this("");
    }

    Sum(String name) {
      this.name = name;
    }

    @Override
    public String name() {
      return name;
    }

    @Override
    public String description() {
      return name;
    }
  }
}
