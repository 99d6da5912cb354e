package io.colstore.spark;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses CLASSES = new ClassFileImporter().importPath("target/classes");

  @Test
  void packagesHaveNoCycles() {
    slices().matching("io.colstore.spark.(*)..").should().beFreeOfCycles().check(CLASSES);
  }

  @Test
  void entryClassesReachTheRestOnlyByName() {
    noClasses()
        .that()
        .resideInAPackage("io.colstore.spark")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("io.colstore.spark.*..", "io.colstore.store..", "io.colstore.memory..")
        .check(CLASSES);
  }

  @Test
  void translationKnowsNoTables() {
    noClasses()
        .that()
        .resideInAnyPackage("..spark.type", "..spark.vector", "..spark.filter")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("io.colstore.*.table", "io.colstore.*.scan", "io.colstore.*.write")
        .check(CLASSES);
  }

  @Test
  void howColumnsAreEncodedIsTheStoresAffair() {
    noClasses()
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("io.colstore.store.encoding", "io.colstore.store.column")
        .check(CLASSES);
  }
}
