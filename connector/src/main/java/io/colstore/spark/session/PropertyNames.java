package io.colstore.spark.session;

import io.colstore.store.format.definition.TableProperty;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The names that users give to a table's properties. */
public final class PropertyNames {
  private static final String DELTAS_APPEND_ONLY = "delta.appendOnly";

  private PropertyNames() {}

  /** The setting that a name stands for, or null if it is the user's own. */
  public static @Nullable TableProperty named(String name) {
    return TableProperty.fold(name).equals(TableProperty.fold(DELTAS_APPEND_ONLY))
        ? TableProperty.APPEND_ONLY
        : TableProperty.named(name);
  }

  /** The settings among some options, by their usual spelling. */
  public static Map<String, String> settings(StatementOptions options) {
    Map<String, String> settings = new LinkedHashMap<>();
    for (TableProperty setting : TableProperty.values()) {
      String value = options.get(setting.key());
      if (value != null) {
        settings.put(setting.key(), value);
      }
    }
    if (options.has(DELTAS_APPEND_ONLY)) {
      String value = Boolean.toString(options.flag(DELTAS_APPEND_ONLY));
      String other = settings.put(TableProperty.APPEND_ONLY.key(), value);
      if (other != null && !other.strip().equalsIgnoreCase(value)) {
        options.checkNotBoth(TableProperty.APPEND_ONLY.key(), DELTAS_APPEND_ONLY);
      }
    }
    return settings;
  }
}
