package io.colstore.memory;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ScalarFallbackTest {
  /** Prints which kernels its JVM gets. */
  static final class Probe {
    public static void main(String[] args) {
      System.out.print(Kernels.of(true).name());
    }

    private Probe() {}
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--limit-modules=java.base",
        "--add-modules=jdk.incubator.vector -XX:MaxVectorSize=8"
      })
  void aJvmWithoutFastVectorsGetsTheScalarKernels(String flags) throws Exception {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of(flags.split(" ")));
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), Probe.class.getName()));
    Process jvm = new ProcessBuilder(command).redirectErrorStream(true).start();
    assertThat(new String(jvm.getInputStream().readAllBytes(), StandardCharsets.UTF_8))
        .endsWith("scalar");
    assertThat(jvm.waitFor()).isZero();
  }
}
