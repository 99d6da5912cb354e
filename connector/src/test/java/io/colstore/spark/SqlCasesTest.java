package io.colstore.spark;

import io.colstore.spark.testing.CaseRunner;
import io.colstore.spark.testing.SetUp;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicContainer;
import org.junit.jupiter.api.TestFactory;

/** Runs the files of cases. Those about catalogs take one layout in the default one. */
class SqlCasesTest {
  private static final int ALL_LAYOUTS = Integer.MAX_VALUE;

  @TestFactory
  Stream<DynamicContainer> withTheJarAlone() {
    return Stream.concat(
        files(SetUp.JAR, ALL_LAYOUTS, "types", "filters", "queries", "statements", "changes"),
        files(SetUp.JAR, 1, "catalogs", "columns"));
  }

  @TestFactory
  Stream<DynamicContainer> inTheDefaultCatalog() {
    return files(SetUp.DEFAULT_CATALOG, 1, "catalogs", "columns", "versions", "maintenance");
  }

  @TestFactory
  Stream<DynamicContainer> withTheExtension() {
    return Stream.concat(
        files(SetUp.COLSTORE_CATALOG, ALL_LAYOUTS, "queries", "changes", "columns", "maintenance"),
        files(SetUp.COLSTORE_CATALOG, 2, "catalogs", "versions"));
  }

  private static Stream<DynamicContainer> files(SetUp setUp, int layouts, String... names) {
    CaseRunner runner = new CaseRunner(setUp, layouts);
    return Stream.of(names)
        .map(name -> DynamicContainer.dynamicContainer(name, runner.tests(name)));
  }
}
