package io.colstore.it.cluster;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A process whose output goes to a file. Its starter closes it, which ends it and its children; so
 * does the exit of this JVM.
 */
final class Daemon implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofMinutes(20);

  private final Process process;
  private final Path log;

  Daemon(Path log, Map<String, String> environment, List<String> command) throws IOException {
    this.log = log;
    ProcessBuilder builder = new ProcessBuilder(command).directory(log.resolveSibling("").toFile());
    builder.environment().putAll(environment);
    process = builder.redirectErrorStream(true).redirectOutput(log.toFile()).start();
    Runtime.getRuntime().addShutdownHook(new Thread(this::close));
  }

  /** The Python environment with PySpark and moto, which the first call installs. */
  static Path python() throws IOException, InterruptedException {
    return installed("python-env", "cluster");
  }

  /** The directory of an environment, which a script in {@code bin} installs if it has to. */
  static Path installed(String installer, String name) throws IOException, InterruptedException {
    Path script = Path.of(System.getProperty("colstore.root"), "bin", installer);
    Process process =
        new ProcessBuilder(script.toString(), name)
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    String home = process.inputReader().readLine();
    if (process.waitFor() != 0 || home == null) {
      throw new IOException(script + " could not install the environment " + name + ".");
    }
    return Path.of(home);
  }

  String output() throws IOException {
    return Files.readString(log, ISO_8859_1);
  }

  /** Waits until the output matches a pattern. */
  MatchResult await(String pattern) throws IOException, InterruptedException {
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    while (true) {
      boolean alive = process.isAlive();
      String output = output();
      Matcher found = Pattern.compile(pattern).matcher(output);
      if (found.find()) {
        return found.toMatchResult();
      }
      if (!alive || System.nanoTime() > deadline) {
        String end = output.substring(Math.max(0, output.length() - 20_000));
        throw new IOException(log + " does not say '" + pattern + "':\n" + end);
      }
      Thread.sleep(100);
    }
  }

  @Override
  public void close() {
    List<ProcessHandle> children = process.descendants().toList();
    process.destroyForcibly().onExit().join();
    children.forEach(ProcessHandle::destroyForcibly);
  }
}
