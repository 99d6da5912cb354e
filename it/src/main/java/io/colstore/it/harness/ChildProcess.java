package io.colstore.it.harness;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Runs a process to its end, on this one's console. It ends when this JVM does. */
public final class ChildProcess {
  private ChildProcess() {}

  /** Another JVM with this one's flags, and then the given arguments. */
  public static void java(String what, List<String> arguments)
      throws IOException, InterruptedException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
    command.addAll(arguments);
    run(what, command);
  }

  public static void run(String what, List<String> command)
      throws IOException, InterruptedException {
    Process process = new ProcessBuilder(command).inheritIO().start();
    Runtime.getRuntime().addShutdownHook(new Thread(process::destroy));
    if (process.waitFor() != 0) {
      throw new IllegalStateException(what + " failed; its error is above.");
    }
  }
}
