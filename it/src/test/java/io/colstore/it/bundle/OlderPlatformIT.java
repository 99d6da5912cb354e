package io.colstore.it.bundle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Where the jar cannot run, it says what it needs and leaves the other formats alone. */
class OlderPlatformIT {
  @TempDir Path directory;

  @Test
  void olderJvm() throws Exception {
    assertOnlyColstoreIsRefused(olderJdk(), Checkout.sparkJars());
  }

  /** Spark 4.1's own Hadoop does not start on Java 25, so it borrows that of Spark 4.2. */
  @Test
  void olderSpark() throws Exception {
    assertOnlyColstoreIsRefused(Program.THIS_JDK, sparkJars("2.13", "4.1.4", "3.5.0"));
  }

  @Test
  void olderJvmSparkAndScala() throws Exception {
    assertOnlyColstoreIsRefused(olderJdk(), sparkJars("2.12", "3.5.7", "3.3.4"));
  }

  private void assertOnlyColstoreIsRefused(String jdk, String sparkJars) throws Exception {
    List<String> output =
        Program.sparkJob(
                directory, jdk, sparkJars, RoundTripJob.class, "parquet", "colstore", "csv")
            .await()
            .output();

    assertThat(output).contains("parquet: 100 rows, sum 49800", "csv: 100 rows, sum 49800");
    assertThat(output)
        .filteredOn(line -> line.startsWith("colstore"))
        .singleElement()
        .asString()
        .contains("failed", "Java 25", "Spark 4.2");
    assertThat(directory.resolve("my colstore")).doesNotExist();
  }

  private String olderJdk() throws Exception {
    Program.Outcome search =
        Program.run(directory, Map.of(), Checkout.script("find-jdk"), "17", "24");
    assumeTrue(search.status() == 0, "this machine has no JDK from 17 to 24");
    return search.output().getFirst();
  }

  /** Resolved here, so that no build but this test's downloads another Spark. */
  private String sparkJars(String scala, String spark, String hadoop) throws Exception {
    Path classPath = directory.resolve("classpath");
    Program.run(
            directory,
            Map.of(),
            Checkout.script("build"),
            "--quiet",
            "--file=it/src/test/resources/older-spark.xml",
            "-Dscala=" + scala,
            "-Dspark=" + spark,
            "-Dhadoop=" + hadoop,
            "-Dmdep.outputFile=" + classPath,
            "dependency:build-classpath")
        .output();
    return Files.readString(classPath);
  }
}
