package io.colstore.store.format.definition;

import io.colstore.store.error.ColstoreException;
import java.util.Arrays;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The table properties that colstore itself reads. Their names are compared by {@link #fold}. */
public enum TableProperty {
  SORT_KEY("sortKey"),
  INDEX("index"),
  PRIMARY_KEY("primaryKey"),
  SEQUENCE_COLUMN("sequenceColumn"),
  SEGMENT_ROWS("segmentRows"),
  DELTA_ROWS("deltaRows"),
  AUTO_MERGE("autoMerge"),
  RETENTION("retention"),
  APPEND_ONLY("appendOnly"),
  PARTITION_OVERWRITE_MODE("partitionOverwriteMode");

  private final String key;

  TableProperty(String key) {
    this.key = key;
  }

  public String key() {
    return key;
  }

  /** A name without what does not tell names apart: letter case, {@code _} and {@code -}. */
  public static String fold(String name) {
    return name.strip().replace("_", "").replace("-", "").toLowerCase(Locale.ROOT);
  }

  /** The setting that a user means by a name, or null. Never for a name that a table has stored. */
  public static @Nullable TableProperty named(String key) {
    String folded = fold(key);
    return Arrays.stream(values())
        .filter(setting -> setting.key.equalsIgnoreCase(folded))
        .findFirst()
        .orElse(null);
  }

  public static boolean isKnown(String key) {
    return named(key) != null;
  }

  /** Checks a value that is no column list, and returns its usual spelling. */
  String normalize(String value) {
    String text = value.strip().toLowerCase(Locale.ROOT);
    return switch (this) {
      case SEGMENT_ROWS -> wholeNumber(text, 1);
      case DELTA_ROWS -> wholeNumber(text, 0);
      case AUTO_MERGE, APPEND_ONLY -> either(value, "true", "false");
      case PARTITION_OVERWRITE_MODE -> either(value, "static", "dynamic");
      case RETENTION -> {
        Durations.parse(value, key);
        yield text;
      }
      case SORT_KEY, INDEX, PRIMARY_KEY, SEQUENCE_COLUMN -> throw new IllegalStateException(key);
    };
  }

  private String either(String value, String first, String second) {
    String text = value.strip().toLowerCase(Locale.ROOT);
    if (!text.equals(first) && !text.equals(second)) {
      throw invalid(value, first + " or " + second);
    }
    return text;
  }

  private String wholeNumber(String text, int least) {
    if (!text.matches("\\+?\\d{1,18}") || Long.parseLong(text) < least) {
      throw invalid(text, "a whole number from " + least + " up");
    }
    return Long.toString(Long.parseLong(text));
  }

  ColstoreException invalid(String value, String expected) {
    return new ColstoreException(
        "Invalid value '" + value + "' for " + key + ": expected " + expected + ".");
  }
}
