package io.colstore.spark.pushdown;

import io.colstore.spark.testing.CaseRunner;
import io.colstore.spark.testing.SetUp;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicNode;
import org.junit.jupiter.api.TestFactory;

/** The SQL cases about queries. */
class QueryCasesTest {
  @TestFactory
  Stream<DynamicNode> withTheJarAlone() {
    return new CaseRunner(SetUp.JAR).files("queries");
  }

  @TestFactory
  Stream<DynamicNode> withTheExtension() {
    return new CaseRunner(SetUp.COLSTORE_CATALOG).files("queries");
  }

  @TestFactory
  Stream<DynamicNode> functionsAndOperators() {
    return Stream.concat(
        new CaseRunner(SetUp.COLSTORE_CATALOG, 2).files("functions"),
        new CaseRunner(SetUp.JAR, 1).files("functions"));
  }
}
