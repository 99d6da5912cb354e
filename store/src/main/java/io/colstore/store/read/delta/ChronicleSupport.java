package io.colstore.store.read.delta;

import java.util.stream.Stream;

/** Finds out, when keys are first indexed, whether Chronicle Map runs in this JVM. */
final class ChronicleSupport {
  static final boolean WORKS = hasAccess() && passesTrial();

  private ChronicleSupport() {}

  /** Spark's launcher opens these. Without them Chronicle logs errors before it fails. */
  private static boolean hasAccess() {
    return Stream.of("java.lang", "java.lang.reflect", "java.nio", "sun.nio.ch")
        .allMatch(
            name -> Object.class.getModule().isOpen(name, ChronicleSupport.class.getModule()));
  }

  private static boolean passesTrial() {
    System.getProperties().putIfAbsent("chronicle.announcer.disable", "true");
    System.getProperties().putIfAbsent("chronicle.analytics.disable", "true");
    try {
      return ChroniclePositions.trial();
    } catch (RuntimeException | LinkageError | AssertionError e) {
      System.getLogger(ChronicleSupport.class.getName())
          .log(
              System.Logger.Level.INFO,
              "Chronicle Map does not run here, so keys go into a plain hash table: " + e);
      return false;
    }
  }
}
