package io.colstore.spark.read.execution;

import io.colstore.store.read.scan.ScanCounts;
import java.io.Serializable;
import org.apache.spark.sql.execution.metric.SQLMetric;

/** The SQL metrics that whoever reads rows adds to, in a task or on the driver. */
record ScanMetricUpdater(
    SQLMetric rowsScanned,
    SQLMetric indexLookups,
    SQLMetric remoteRequests,
    SQLMetric outputRows,
    SQLMetric spilledBytes,
    SQLMetric exchangedBytes)
    implements Serializable {
  void add(ScanCounts counts) {
    rowsScanned.add(counts.rowsScanned());
    indexLookups.add(counts.indexLookups());
    remoteRequests.add(counts.remoteRequests());
  }
}
