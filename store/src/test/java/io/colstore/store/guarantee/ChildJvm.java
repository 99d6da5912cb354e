package io.colstore.store.guarantee;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Another JVM, which is spoken to in lines. Its {@code main} must end when its input does. */
final class ChildJvm implements AutoCloseable {
  private static final String END = "(the process ended)";

  private final Process process;
  private final PrintStream input;
  private final BlockingQueue<String> lines = new LinkedBlockingQueue<>();
  private final Path errors;

  /** Starts a class. What it writes to its error stream is kept in {@code directory}. */
  ChildJvm(Path directory, Class<?> main, Object... arguments) throws IOException {
    List<String> command = command(main.getName());
    Stream.of(arguments).map(Object::toString).forEach(command::add);
    errors = Files.createTempFile(directory, "errors", ".txt");
    process = new ProcessBuilder(command).redirectError(errors.toFile()).start();
    input = new PrintStream(process.getOutputStream(), true, UTF_8);
    Thread.ofPlatform().daemon().start(this::listen);
  }

  /** A JVM that starts quickly. It lacks the vector module, which needs the slow compiler. */
  static List<String> command(String main) {
    return new ArrayList<>(
        List.of(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-XX:TieredStopAtLevel=1",
            "-XX:+UseSerialGC",
            "-XX:-UsePerfData",
            "-Xmx512m",
            "--add-opens=java.base/java.nio=ALL-UNNAMED",
            "--sun-misc-unsafe-memory-access=allow",
            "-cp",
            System.getProperty("java.class.path"),
            main));
  }

  static BufferedReader input() {
    return new BufferedReader(new InputStreamReader(System.in, UTF_8));
  }

  /** Writes a line in one piece, so that a kill cannot cut it. */
  static synchronized void say(String line) {
    System.out.writeBytes((line + "\n").getBytes(UTF_8));
    System.out.flush();
  }

  private void listen() {
    try (BufferedReader output = process.inputReader(UTF_8)) {
      output.lines().forEach(lines::add);
    } catch (IOException e) {
      lines.add(e.toString());
    } finally {
      lines.add(END);
    }
  }

  void send(Object line) {
    input.println(line);
  }

  boolean isAlive() {
    return process.isAlive();
  }

  private String poll() throws InterruptedException {
    return requireNonNull(lines.poll(10, TimeUnit.MINUTES), "The process hangs.");
  }

  String next() throws InterruptedException {
    String line = poll();
    assertThat(line).as(this::errors).isNotEqualTo(END);
    return line;
  }

  /** Sends SIGKILL, and returns the lines that were not yet read. */
  List<String> kill() throws InterruptedException {
    // The process's own method would close the pipe that the last lines are in.
    process.toHandle().destroyForcibly();
    return rest(128 + 9);
  }

  /** Ends its input, waits for a clean exit, and returns the lines that were not yet read. */
  List<String> finish() throws InterruptedException {
    input.close();
    return rest(0);
  }

  private List<String> rest(int exitCode) throws InterruptedException {
    List<String> rest = new ArrayList<>();
    for (String line = poll(); !line.equals(END); line = poll()) {
      rest.add(line);
    }
    assertThat(process.waitFor()).as(this::errors).isEqualTo(exitCode);
    assertThat(errors()).as("what maintenance logged").doesNotContain("Exception");
    return rest;
  }

  private String errors() {
    return new String(Image.read(errors), UTF_8);
  }

  @Override
  public void close() {
    input.close();
    process.destroyForcibly().onExit().join();
  }
}
