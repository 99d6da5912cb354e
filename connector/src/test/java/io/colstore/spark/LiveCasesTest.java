package io.colstore.spark;

import io.colstore.spark.testing.CaseRunner;
import java.io.IOException;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

class LiveCasesTest {
  private final CaseRunner runner = new CaseRunner("colstore");

  @TestFactory
  Stream<DynamicTest> changes() throws IOException {
    return runner.tests("changes");
  }

  @TestFactory
  Stream<DynamicTest> changesWithTheJarAlone() throws IOException {
    return new CaseRunner("spark_catalog").tests("changes");
  }

  @TestFactory
  Stream<DynamicTest> columns() throws IOException {
    return runner.tests("columns");
  }

  @TestFactory
  Stream<DynamicTest> upkeep() throws IOException {
    return runner.tests("upkeep");
  }
}
