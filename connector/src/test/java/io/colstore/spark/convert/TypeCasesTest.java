package io.colstore.spark.convert;

import io.colstore.spark.testing.CaseRunner;
import io.colstore.spark.testing.SetUp;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicNode;
import org.junit.jupiter.api.TestFactory;

/** The SQL cases about types and filters. */
class TypeCasesTest {
  @TestFactory
  Stream<DynamicNode> withTheJarAlone() {
    return new CaseRunner(SetUp.JAR).files("types", "filters");
  }
}
