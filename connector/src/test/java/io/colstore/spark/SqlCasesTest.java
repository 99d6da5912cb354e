package io.colstore.spark;

import io.colstore.spark.testing.CaseRunner;
import java.io.IOException;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

class SqlCasesTest {
  private final CaseRunner runner = new CaseRunner("spark_catalog");

  @TestFactory
  Stream<DynamicTest> types() throws IOException {
    return runner.tests("types");
  }

  @TestFactory
  Stream<DynamicTest> filters() throws IOException {
    return runner.tests("filters");
  }

  @TestFactory
  Stream<DynamicTest> queriesWithTheJarAlone() throws IOException {
    return runner.tests("queries");
  }

  @TestFactory
  Stream<DynamicTest> queriesWithTheExtension() throws IOException {
    return new CaseRunner("colstore").tests("queries");
  }

  @TestFactory
  Stream<DynamicTest> statements() throws IOException {
    return runner.tests("statements");
  }
}
