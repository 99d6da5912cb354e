package io.colstore.it.bench;

import java.util.List;

/** What changes past one machine: a real cluster, S3, shuffles, large tables and streams. */
final class ClusterBench {
  static final List<BenchmarkPart> PARTS =
      List.of(
          new BenchmarkPart("workers", WorkersBench::tpch),
          new BenchmarkPart("workers-tpcds", WorkersBench::tpcds),
          new BenchmarkPart("workers-frames", WorkersBench::frames),
          new BenchmarkPart("late", LateExecutorBench::run),
          new BenchmarkPart("tasks", TaskSizeBench::run),
          new BenchmarkPart("s3", S3Bench::run),
          new BenchmarkPart("requests", RequestsBench::run),
          new BenchmarkPart("buckets", BucketsBench::run),
          new BenchmarkPart("planning", PlanningBench::run),
          new BenchmarkPart("stream", StreamBench::run));

  private ClusterBench() {}
}
