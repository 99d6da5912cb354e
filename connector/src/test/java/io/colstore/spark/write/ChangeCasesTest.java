package io.colstore.spark.write;

import io.colstore.spark.testing.CaseRunner;
import io.colstore.spark.testing.SetUp;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicNode;
import org.junit.jupiter.api.TestFactory;

/** The SQL cases that change rows or columns. */
class ChangeCasesTest {
  @TestFactory
  Stream<DynamicNode> withTheJarAlone() {
    return Stream.concat(
        new CaseRunner(SetUp.JAR).files("statements", "changes"),
        new CaseRunner(SetUp.JAR, 1).files("columns"));
  }

  @TestFactory
  Stream<DynamicNode> inTheDefaultCatalog() {
    return new CaseRunner(SetUp.DEFAULT_CATALOG, 1).files("columns");
  }

  @TestFactory
  Stream<DynamicNode> inAColstoreCatalog() {
    return new CaseRunner(SetUp.COLSTORE_CATALOG).files("changes", "columns");
  }
}
