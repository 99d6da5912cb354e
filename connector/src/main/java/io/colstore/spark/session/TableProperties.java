package io.colstore.spark.session;

import io.colstore.store.format.definition.Setting;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The names that users give to a table's properties. */
public final class TableProperties {
  private static final String DELTAS_APPEND_ONLY = "delta.appendOnly";

  private TableProperties() {}

  /** The setting that a name stands for, or null if it is the user's own. */
  public static @Nullable Setting named(String name) {
    return Setting.fold(name).equals(Setting.fold(DELTAS_APPEND_ONLY))
        ? Setting.APPEND_ONLY
        : Setting.named(name);
  }

  /** The settings among some options, by their usual spelling. */
  public static Map<String, String> settings(Options options) {
    Map<String, String> settings = new LinkedHashMap<>();
    for (Setting setting : Setting.values()) {
      String value = options.get(setting.key());
      if (value != null) {
        settings.put(setting.key(), value);
      }
    }
    if (options.has(DELTAS_APPEND_ONLY)) {
      String value = Boolean.toString(options.flag(DELTAS_APPEND_ONLY));
      String other = settings.put(Setting.APPEND_ONLY.key(), value);
      if (other != null && !other.strip().equalsIgnoreCase(value)) {
        options.checkNotBoth(Setting.APPEND_ONLY.key(), DELTAS_APPEND_ONLY);
      }
    }
    return settings;
  }
}
