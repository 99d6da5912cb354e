package io.colstore.it.bundle;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** The bundled jar as a user has it: beside Spark's jars and nothing else. */
class BundleIT {
  @TempDir Path directory;

  @Test
  void writesAndReadsWithVectorKernels() throws Exception {
    List<String> output = start(RoundTripJob.class, "colstore").await().output();

    assertThat(output).contains("colstore: 100 rows, sum 49800");
    assertThat(String.join("\n", output)).contains("ColstoreScan", "kernels=simd");
  }

  @Test
  void appendsOfSeveralProcessesAllLandInTheTableTheyRaceToCreate() throws Exception {
    long rows = (long) AppendJob.WRITERS * AppendJob.APPENDS * AppendJob.ROWS;
    String everyId = LongStream.range(0, rows).boxed().toList().toString();
    List<Program> writers = new ArrayList<>();
    try {
      for (int writer = 0; writer < AppendJob.WRITERS; writer++) {
        writers.add(start(AppendJob.class, Integer.toString(writer)));
      }
      for (Program writer : writers) {
        assertThat(writer.await().output()).contains(everyId);
      }
    } finally {
      writers.forEach(Program::close);
    }
  }

  @Test
  void holdsEveryModuleAndTheLicence() throws IOException {
    Set<String> entries = entries(Checkout.BUNDLE.toString());

    assertThat(entries)
        .contains(
            "META-INF/LICENSE",
            "META-INF/services/org.apache.spark.sql.sources.DataSourceRegister");
    for (String module : List.of("memory", "store", "engine", "spark")) {
      assertThat(entries).anyMatch(name -> name.matches("io/colstore/" + module + "/.*\\.class"));
    }
  }

  @Test
  void holdsNoClassThatSparkShips() throws IOException {
    Set<String> bundled = entries(Checkout.BUNDLE.toString());
    String[] jars = Checkout.sparkJars().split(File.pathSeparator);

    assertThat(jars).anyMatch(jar -> jar.contains("RoaringBitmap"));
    for (String jar : jars) {
      assertThat(entries(jar))
          .as(jar)
          .noneMatch(name -> name.endsWith(".class") && bundled.contains(name));
    }
  }

  @Test
  void holdsNoClassOrServiceUnderAnotherProjectsName() throws IOException {
    assertThat(entries(Checkout.BUNDLE.toString()))
        .anyMatch(name -> name.startsWith("io/colstore/shaded/"))
        .filteredOn(name -> name.endsWith(".class") || name.matches("META-INF/services/.+"))
        .allMatch(
            name -> name.matches("(META-INF/services/)?io.colstore.*|.*\\.DataSourceRegister"));
  }

  @Test
  void listsTheLicenceOfEachLibraryThatItHolds() throws IOException {
    try (FileSystem jar = FileSystems.newFileSystem(Checkout.BUNDLE);
        Stream<Path> files = Files.walk(jar.getPath("META-INF/maven"))) {
      List<String> bundled = new ArrayList<>();
      for (Path file : files.filter(path -> path.endsWith("pom.properties")).toList()) {
        Properties pom = new Properties();
        pom.load(new StringReader(Files.readString(file)));
        bundled.add(pom.get("groupId") + ":" + pom.get("artifactId") + ":" + pom.get("version"));
      }
      bundled.removeIf(artifact -> artifact.startsWith("io.colstore:"));

      assertThat(Files.readAllLines(jar.getPath("META-INF/THIRD-PARTY.txt")))
          .filteredOn(line -> line.matches("\\S+:\\S+:\\S+ +Apache-2\\.0 .*"))
          .map(line -> line.substring(0, line.indexOf(' ')))
          .isNotEmpty()
          .containsExactlyInAnyOrderElementsOf(bundled);
    }
  }

  @Test
  @DisabledIfSystemProperty(named = "quick", matches = ".*")
  void comesWithItsSourcesAndTheJavadocOfThePublicPackages() throws IOException {
    String bundle = Checkout.BUNDLE.toString();

    assertThat(entries(bundle.replace("-bundle.jar", "-sources.jar")))
        .contains("io/colstore/spark/ColstoreSource.java", "io/colstore/store/ColstoreTable.java")
        .anyMatch(name -> name.matches("io/colstore/memory/.*\\.java"));
    assertThat(entries(bundle.replace("-bundle.jar", "-javadoc.jar")))
        .filteredOn(name -> name.endsWith("/package-summary.html"))
        .containsExactlyInAnyOrder(
            "io/colstore/spark/package-summary.html",
            "io/colstore/store/package-summary.html",
            "io/colstore/store/error/package-summary.html");
  }

  private Program start(Class<?> job, String argument) throws IOException {
    return Program.sparkJob(directory, Program.THIS_JDK, Checkout.sparkJars(), job, argument);
  }

  private static Set<String> entries(String jar) throws IOException {
    try (ZipFile zip = new ZipFile(jar)) {
      return zip.stream().map(ZipEntry::getName).collect(Collectors.toSet());
    }
  }
}
