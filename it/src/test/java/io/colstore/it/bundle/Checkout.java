package io.colstore.it.bundle;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** What the build under test has left on disk. */
final class Checkout {
  static final Path ROOT = Path.of(System.getProperty("colstore.root")).normalize();
  static final Path BUNDLE =
      ROOT.resolve("connector/target")
          .resolve("colstore-spark_2.13-" + System.getProperty("colstore.version") + "-bundle.jar");

  private Checkout() {}

  static String script(String name) {
    return ROOT.resolve("bin").resolve(name).toString();
  }

  /** The class path of Spark's own jars. */
  static String sparkJars() throws IOException {
    return Files.readString(ROOT.resolve("it/target/spark.classpath"));
  }
}
