package io.colstore.it.bundle;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.apache.spark.launcher.JavaModuleOptions;

/** A process that a test has started. The test closes it, which ends it if it still runs. */
record Program(Process process, Path out, Path err) implements AutoCloseable {
  static final String THIS_JDK = System.getProperty("java.home");

  record Outcome(int status, List<String> out, List<String> err) {
    /** The output of a program that must have succeeded. */
    List<String> output() {
      assertThat(status).as(() -> String.join("\n", out) + "\n" + String.join("\n", err)).isZero();
      return out;
    }
  }

  static Program start(Path directory, Map<String, String> environment, List<String> command)
      throws IOException {
    Path out = Files.createTempFile(directory, "out", ".txt");
    Path err = Files.createTempFile(directory, "err", ".txt");
    ProcessBuilder builder = new ProcessBuilder(command).directory(directory.toFile());
    builder.environment().putAll(environment);
    return new Program(
        builder.redirectOutput(out.toFile()).redirectError(err.toFile()).start(), out, err);
  }

  static Outcome run(Path directory, Map<String, String> environment, String... command)
      throws IOException, InterruptedException {
    return start(directory, environment, List.of(command)).await();
  }

  /**
   * Runs a job of this package from its source, as Spark's launcher would: with that launcher's
   * flags, and with nothing on the class path but Spark's jars and the bundle.
   */
  static Program sparkJob(
      Path directory, String jdk, String sparkJars, Class<?> job, String... args)
      throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(jdk, "bin", "java").toString());
    command.addAll(List.of(JavaModuleOptions.defaultModuleOptionArray()));
    command.addAll(List.of("-Xmx1g", "-XX:TieredStopAtLevel=1"));
    command.addAll(List.of("-Dspark.master=local[2]", "-Dspark.ui.enabled=false"));
    command.addAll(List.of("-cp", sparkJars + File.pathSeparator + Checkout.BUNDLE));
    command.add(Checkout.ROOT + "/it/src/test/java/" + job.getName().replace('.', '/') + ".java");
    command.addAll(List.of(args));
    return start(directory, Map.of("SPARK_LOCAL_IP", "127.0.0.1"), command);
  }

  Outcome await() throws IOException, InterruptedException {
    try {
      assertThat(process.waitFor(10, TimeUnit.MINUTES)).as("the program has ended").isTrue();
      return new Outcome(process.exitValue(), Files.readAllLines(out), Files.readAllLines(err));
    } finally {
      close();
    }
  }

  @Override
  public void close() {
    process.destroyForcibly();
  }
}
