package io.colstore.store;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaPackage;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

/** The shape of the store and the engine. The connector's {@code ArchitectureTest} has the rest. */
class LayersTest {
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("io.colstore");

  @Test
  void theEngineUsesTheStoreAndNeverTheOtherWayRound() {
    checkOrder("io.colstore", "memory", "store", "engine");
  }

  @Test
  void theStoresPackagesUseOnlyThoseBeforeThem() {
    String store = "io.colstore.store";
    checkOrder(store, "error", "io", "data", "format", "read", "write", "maintenance", "table");
    checkOrder(store + ".data", "type", "vector", "predicate", "arrow");
    checkOrder(
        store + ".format",
        "definition",
        "encoding",
        "index",
        "column",
        "partition",
        "segment",
        "log");
    checkOrder(store + ".read", "delta", "scan", "feed");
    checkOrder(store + ".write", "key", "load", "commit");
    checkOrder(store + ".maintenance", "merge", "vacuum", "verify");
  }

  @Test
  void theEnginesPackagesUseOnlyThoseBeforeThem() {
    checkOrder(
        "io.colstore.engine",
        "expression",
        "logical",
        "physical",
        "batch",
        "optimizer",
        "operator",
        "runtime");
  }

  @Test
  void nothingUsesTheJavaApi() {
    noClasses()
        .that()
        .resideOutsideOfPackage("io.colstore.store")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("io.colstore.store")
        .check(CLASSES);
  }

  @Test
  void packagesFormNoCycle() {
    slices().matching("io.colstore.(**)").should().beFreeOfCycles().check(CLASSES);
  }

  @Test
  void memoryKnowsTheJdkAloneAndTheStoreNoSpark() {
    classes()
        .that()
        .resideInAPackage("io.colstore.memory..")
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage(
            "io.colstore.memory..", "java..", "jdk.incubator.vector", "org.jspecify..")
        .check(CLASSES);
    noClasses()
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.apache.spark..", "org.apache.hadoop..", "scala..", "sun..")
        .check(CLASSES);
  }

  /** The memory layer's {@code Pages} says why. */
  @Test
  void noCopyUsesTheJdksLoopForFewBytes() {
    noClasses()
        .should()
        .callMethod(
            MemorySegment.class,
            "copy",
            MemorySegment.class,
            long.class,
            MemorySegment.class,
            long.class,
            long.class)
        .orShould()
        .callMethod(MemorySegment.class, "copyFrom", MemorySegment.class)
        .check(CLASSES);
  }

  /** Fails unless a package has just these below it, each of which uses only those before it. */
  private static void checkOrder(String parent, String... layers) {
    assertThat(CLASSES.getPackage(parent).getSubpackages())
        .map(JavaPackage::getRelativeName)
        .containsExactlyInAnyOrder(layers);
    String[] packages =
        Arrays.stream(layers).map(name -> parent + "." + name + "..").toArray(String[]::new);
    for (int i = 0; i < packages.length - 1; i++) {
      noClasses()
          .that()
          .resideInAPackage(packages[i])
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(Arrays.copyOfRange(packages, i + 1, packages.length))
          .check(CLASSES);
    }
  }
}
