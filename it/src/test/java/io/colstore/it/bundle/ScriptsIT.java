package io.colstore.it.bundle;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ScriptsIT {
  private static final String COLSTORE = Checkout.script("colstore");

  @TempDir Path directory;

  @Test
  void sayInOneLineThatThereIsNoJdk25() throws Exception {
    Map<String, String> onlyOld = Map.of("COLSTORE_JDKS", jdk("21.0.4"));

    assertOneLine(Program.run(directory, onlyOld, Checkout.script("build"), "verify"), "JDK 25");
    assertOneLine(Program.run(directory, onlyOld, COLSTORE, "demo"), "JDK 25");
  }

  @Test
  void preferJdk25ToALaterOne() throws Exception {
    String homes = String.join(":", jdk("17.0.2"), jdk("26"), jdk("25.0.3"));

    assertThat(
            Program.run(directory, Map.of("COLSTORE_JDKS", homes), Checkout.script("find-jdk"))
                .output())
        .containsExactly(directory.resolve("jdk 25.0.3").toString());
  }

  @Test
  void nameAMissingFileOrAnUnknownCommandInOneLine() throws Exception {
    assertOneLine(
        Program.run(directory, Map.of(), COLSTORE, "demo", "no such.parquet"), "no such.parquet");
    assertOneLine(Program.run(directory, Map.of(), COLSTORE, "dmeo"), "dmeo");
  }

  private static void assertOneLine(Program.Outcome outcome, String cause) {
    assertThat(outcome.status()).isNotZero();
    assertThat(outcome.out()).isEmpty();
    assertThat(outcome.err()).singleElement().asString().contains(cause);
  }

  /** As much of a JDK as the search looks at. */
  private String jdk(String version) throws Exception {
    Path home = directory.resolve("jdk " + version);
    Path javac = Files.createFile(Files.createDirectories(home.resolve("bin")).resolve("javac"));
    assertThat(javac.toFile().setExecutable(true)).isTrue();
    Files.writeString(home.resolve("release"), "JAVA_VERSION=\"" + version + "\"\n");
    return home.toString();
  }
}
