package io.colstore.spark;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The versions of Java and Spark that colstore needs, and the gate to the code that needs them. */
final class Requirements {
  private static final int JAVA = 25;
  private static final int SPARK_MAJOR = 4;
  private static final int SPARK_MINOR = 2;
  private static final Pattern VERSION = Pattern.compile("(\\d+)(?:\\.(\\d+))?");

  private Requirements() {}

  /** Checks the versions, and only then loads and instantiates a class of the connector. */
  static <T> T instantiate(String className, Class<T> type) {
    check(System.getProperty("java.version"), org.apache.spark.package$.MODULE$.SPARK_VERSION());
    try {
      return Class.forName(className).asSubclass(type).getConstructor().newInstance();
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("The colstore jar is incomplete: " + className, e);
    }
  }

  static boolean areMet() {
    return areMet(
        System.getProperty("java.version"), org.apache.spark.package$.MODULE$.SPARK_VERSION());
  }

  private static boolean areMet(String java, String spark) {
    return !isBefore(java, JAVA, 0) && !isBefore(spark, SPARK_MAJOR, SPARK_MINOR);
  }

  static void check(String java, String spark) {
    if (!areMet(java, spark)) {
      throw new UnsupportedOperationException(
          String.format(
              Locale.ROOT,
              "colstore needs Java %d or later and Spark %d.%d or later, but this is Java %s with Spark %s.",
              JAVA,
              SPARK_MAJOR,
              SPARK_MINOR,
              java,
              spark));
    }
  }

  /** A version that is no number, as some private builds have, gets the benefit of the doubt. */
  private static boolean isBefore(String version, int major, int minor) {
    Matcher parts = VERSION.matcher(version);
    if (!parts.lookingAt()) {
      return false;
    }
    int foundMajor = Integer.parseInt(parts.group(1));
    int foundMinor = parts.group(2) == null ? 0 : Integer.parseInt(parts.group(2));
    return foundMajor < major || (foundMajor == major && foundMinor < minor);
  }
}
