package io.colstore.store.testing;

/** Gives small tables parts, as large ones have. {@link TableTest} ends that after each test. */
public final class SmallParts {
  private static final String PROPERTY = "colstore.test.partSegments";

  private SmallParts() {}

  /** From now on a part holds so many segments, and twice as many can be loose. */
  public static void of(int segments) {
    System.setProperty(PROPERTY, Integer.toString(segments));
  }

  public static boolean areOn() {
    return System.getProperty(PROPERTY) != null;
  }

  public static void end() {
    System.clearProperty(PROPERTY);
  }
}
