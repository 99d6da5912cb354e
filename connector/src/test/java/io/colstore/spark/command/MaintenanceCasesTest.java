package io.colstore.spark.command;

import io.colstore.spark.testing.CaseRunner;
import io.colstore.spark.testing.SetUp;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicNode;
import org.junit.jupiter.api.TestFactory;

/** The SQL cases about procedures and metadata tables. */
class MaintenanceCasesTest {
  @TestFactory
  Stream<DynamicNode> inTheDefaultCatalog() {
    return new CaseRunner(SetUp.DEFAULT_CATALOG, 1).files("maintenance");
  }

  @TestFactory
  Stream<DynamicNode> inAColstoreCatalog() {
    return new CaseRunner(SetUp.COLSTORE_CATALOG).files("maintenance");
  }
}
