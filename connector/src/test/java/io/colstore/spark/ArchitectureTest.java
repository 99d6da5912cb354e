package io.colstore.spark;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaAccess;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import io.colstore.spark.catalog.table.SparkTable;
import java.lang.classfile.ClassModel;
import java.lang.constant.ClassDesc;
import java.util.Arrays;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The shape of the connector. {@code LayersTest} has that of the store and the engine. */
class ArchitectureTest {
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(location -> location.contains("/io/colstore/spark/"))
          .importUrl(SparkTable.class.getProtectionDomain().getCodeSource().getLocation());
  private static final String SHIM = "io.colstore.spark.shim";

  /** What a class may be asked without looking into it. */
  private static final Set<String> NO_REFLECTION =
      Set.of("cast", "isInstance", "getName", "desiredAssertionStatus");

  @Test
  void packagesUseOnlyThoseBeforeThem() {
    String[] packages =
        Stream.of(
                "shim",
                "hadoop",
                "session",
                "convert",
                "read",
                "pushdown",
                "write",
                "catalog",
                "command")
            .map(name -> "io.colstore.spark." + name + "..")
            .toArray(String[]::new);
    classes()
        .that()
        .resideOutsideOfPackage("io.colstore.spark")
        .and()
        .resideInAPackage("io.colstore.spark..")
        .should()
        .resideInAnyPackage(packages)
        .check(CLASSES);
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

  @Test
  void packagesHaveNoCycles() {
    slices().matching("io.colstore.spark.(**)").should().beFreeOfCycles().check(CLASSES);
  }

  @Test
  void entryClassesReachTheRestOnlyByName() {
    noClasses()
        .that()
        .resideInAPackage("io.colstore.spark")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "io.colstore.spark.*..",
            "io.colstore.engine..",
            "io.colstore.store..",
            "io.colstore.memory..")
        .check(CLASSES);
  }

  @Test
  void translationKnowsNoTables() {
    noClasses()
        .that()
        .resideInAPackage("io.colstore.spark.convert..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("io.colstore..table", "io.colstore.*.read..", "io.colstore.*.write..")
        .check(CLASSES);
  }

  @Test
  void howColumnsAreEncodedIsTheStoresAffair() {
    noClasses()
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("io.colstore.store.format.encoding", "io.colstore.store.format.column")
        .check(CLASSES);
  }

  /** The one exception is {@code Requirements}: the entry classes may not link even to the shim. */
  @Test
  void onlyTheShimReflects() {
    var lookingIntoAClass =
        describe(
            "looks into a class",
            (JavaAccess<?> access) ->
                access.getTargetOwner().isEquivalentTo(Class.class)
                    && !NO_REFLECTION.contains(access.getName()));
    var takingApart =
        describe(
            "takes a case class apart",
            (JavaAccess<?> access) -> access.getName().startsWith("productElement"));
    noClasses()
        .that()
        .resideOutsideOfPackage(SHIM)
        .and()
        .doNotBelongToAnyOf(Requirements.class)
        .should()
        .dependOnClassesThat()
        .haveNameMatching(
            "java.lang.reflect..*|java.lang.invoke..*|java.lang.StackWalker.*|.*ReflectionUtils")
        .orShould()
        .accessTargetWhere(lookingIntoAClass.or(takingApart))
        .check(CLASSES);
  }

  /**
   * Catalyst's plans and expressions are not stable either, but Spark does not mark them, and a
   * connector with rules of its own must use them. Neither does this count the protected members of
   * the plans, rules and strategies that the connector has to extend. {@link LinkageTest} covers
   * both.
   */
  @Test
  void onlyTheShimUsesWhatSparkMarksPrivate() throws Exception {
    SparkPrivates privates = new SparkPrivates();
    Set<String> inShim = new TreeSet<>();
    Set<String> outside = new TreeSet<>();
    for (ClassModel model : ClassFiles.under("io/colstore/spark", SparkTable.class)) {
      ClassDesc user = model.thisClass().asSymbol();
      for (String used : privates.usedBy(model)) {
        (user.packageName().equals(SHIM) ? inShim : outside)
            .add(user.displayName() + " uses " + used);
      }
    }
    assertThat(inShim)
        .as("what shows that the search works")
        .contains("CatalogInternals uses V1Table", "TypeInternals uses DataType.asNullable");
    assertThat(outside).isEmpty();
  }
}
