package io.colstore.it.bundle;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;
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
    for (String module : List.of("memory", "store", "spark")) {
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

  private Program start(Class<?> job, String argument) throws IOException {
    return Program.sparkJob(directory, Program.THIS_JDK, Checkout.sparkJars(), job, argument);
  }

  private static Set<String> entries(String jar) throws IOException {
    try (ZipFile zip = new ZipFile(jar)) {
      return zip.stream().map(ZipEntry::getName).collect(Collectors.toSet());
    }
  }
}
