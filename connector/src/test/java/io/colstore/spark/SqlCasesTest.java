package io.colstore.spark;

import io.colstore.spark.testing.CaseRunner;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicContainer;
import org.junit.jupiter.api.TestFactory;

/** Runs the files of cases. Only the sessions of the catalog colstore have the extension. */
class SqlCasesTest {
  @TestFactory
  Stream<DynamicContainer> withTheJarAlone() {
    return files("spark_catalog", "types", "filters", "queries", "statements", "changes");
  }

  @TestFactory
  Stream<DynamicContainer> withTheExtension() {
    return files("colstore", "queries", "changes", "columns", "upkeep");
  }

  private static Stream<DynamicContainer> files(String catalog, String... names) {
    return Stream.of(names)
        .map(name -> DynamicContainer.dynamicContainer(name, new CaseRunner(catalog).tests(name)));
  }
}
