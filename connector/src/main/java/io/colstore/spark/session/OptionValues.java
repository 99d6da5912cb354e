package io.colstore.spark.session;

import io.colstore.store.error.ColstoreException;

/** Reads the values of options, whatever their letter case and the spaces around them. */
public final class OptionValues {
  private OptionValues() {}

  public static long number(String key, String value, long least, long most) {
    String text = value.strip();
    if (!text.matches("\\d{1,18}") || Long.parseLong(text) < least || Long.parseLong(text) > most) {
      throw invalid(
          key,
          text,
          "a whole number from " + least + (most == Long.MAX_VALUE ? " up" : " to " + most));
    }
    return Long.parseLong(text);
  }

  /** Whether the value is the first of the two words that it may be. */
  public static boolean isFirst(String key, String value, String first, String second) {
    String text = value.strip();
    if (!text.equalsIgnoreCase(first) && !text.equalsIgnoreCase(second)) {
      throw invalid(key, text, first + " or " + second);
    }
    return text.equalsIgnoreCase(first);
  }

  static ColstoreException invalid(String key, String value, String expected) {
    return new ColstoreException(
        "Invalid value '%s' for %s: expected %s.".formatted(value, key, expected));
  }
}
