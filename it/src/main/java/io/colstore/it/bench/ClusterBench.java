package io.colstore.it.bench;

import java.util.List;

/** What changes past one machine: a real cluster, S3, shuffles, large tables and streams. */
final class ClusterBench {
  /** The contenders' names in the reports. */
  static final String COLSTORE = "colstore";

  static final String PARQUET = "Parquet";

  static final List<Part> PARTS =
      List.of(
          new Part("workers", WorkersBench::run),
          new Part("s3", S3Bench::run),
          new Part("buckets", BucketsBench::run),
          new Part("planning", PlanningBench::run),
          new Part("stream", StreamBench::run));

  private ClusterBench() {}
}
