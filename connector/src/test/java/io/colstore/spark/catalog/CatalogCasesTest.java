package io.colstore.spark.catalog;

import io.colstore.spark.testing.CaseRunner;
import io.colstore.spark.testing.SetUp;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicNode;
import org.junit.jupiter.api.TestFactory;

/** The SQL cases about catalogs and versions, on which a layout has little bearing. */
class CatalogCasesTest {
  @TestFactory
  Stream<DynamicNode> withTheJarAlone() {
    return new CaseRunner(SetUp.JAR, 1).files("catalogs");
  }

  @TestFactory
  Stream<DynamicNode> inTheDefaultCatalog() {
    return new CaseRunner(SetUp.DEFAULT_CATALOG, 1).files("catalogs", "versions");
  }

  @TestFactory
  Stream<DynamicNode> inAColstoreCatalog() {
    return new CaseRunner(SetUp.COLSTORE_CATALOG, 2).files("catalogs", "versions");
  }
}
