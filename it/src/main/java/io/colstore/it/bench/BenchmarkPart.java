package io.colstore.it.bench;

import io.colstore.it.harness.Report;
import io.colstore.it.suite.TpchData;

/** A piece of a benchmark that can be run by itself. */
record BenchmarkPart(String name, Body body) {
  /** Measures on the given data, and adds rows to the report. */
  interface Body {
    void run(TpchData data, Report report) throws Exception;
  }
}
