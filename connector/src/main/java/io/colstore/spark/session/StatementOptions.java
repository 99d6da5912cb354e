package io.colstore.spark.session;

import io.colstore.memory.MemoryBudget;
import io.colstore.store.error.ColstoreException;
import io.colstore.store.format.definition.TableProperty;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.jspecify.annotations.Nullable;

/** The options of a read or a write, whose names ignore letter case, {@code _} and {@code -}. */
public final class StatementOptions {
  /** Each option under its folded name, as the user spelled it. */
  private final Map<String, List<Map.Entry<String, String>>> byName = new HashMap<>();

  public StatementOptions(Map<String, String> given) {
    given.forEach(
        (name, value) -> {
          if (value != null) {
            byName
                .computeIfAbsent(TableProperty.fold(name), _ -> new ArrayList<>())
                .add(Map.entry(name, value));
          }
        });
  }

  public static StatementOptions of(CaseInsensitiveStringMap given) {
    return new StatementOptions(given.asCaseSensitiveMap());
  }

  /** Null if it is not given. Two spellings of it must agree. */
  public @Nullable String get(String name) {
    List<Map.Entry<String, String>> spellings = byName.get(TableProperty.fold(name));
    if (spellings == null) {
      return null;
    }
    Map.Entry<String, String> first = spellings.getFirst();
    for (Map.Entry<String, String> other : spellings) {
      if (!other.getValue().strip().equalsIgnoreCase(first.getValue().strip())) {
        throw new ColstoreException(
            "The options %s and %s are one, and have different values. Give only one of them."
                .formatted(first.getKey(), other.getKey()));
      }
    }
    return first.getValue();
  }

  public boolean has(String name) {
    return byName.containsKey(TableProperty.fold(name));
  }

  /** False if it is not given. */
  public boolean flag(String name) {
    String value = get(name);
    return value != null && OptionValues.isFirst(name, value, "true", "false");
  }

  /** A whole number from 1 up, or the greatest if it is not given. */
  public long limit(String name) {
    String value = get(name);
    return value == null ? Long.MAX_VALUE : OptionValues.number(name, value, 1, Long.MAX_VALUE);
  }

  /** A number of bytes such as 100m, or the greatest if it is not given. */
  public long size(String name) {
    String value = get(name);
    if (value == null) {
      return Long.MAX_VALUE;
    }
    try {
      return Math.max(1, MemoryBudget.parse(value));
    } catch (IllegalArgumentException _) {
      throw OptionValues.invalid(name, value, "a size such as 512m or 10g");
    }
  }

  /** Refuses two options that exclude each other. */
  public void checkNotBoth(String one, String other) {
    if (has(one) && has(other)) {
      throw new ColstoreException("Give either " + one + " or " + other + ", not both.");
    }
  }

  /** Refuses the first option that is on a list. */
  public void refuse(RefusedOptions list) {
    byName.values().stream()
        .flatMap(List::stream)
        .forEach(option -> list.check(option.getKey(), option.getValue()));
  }
}
