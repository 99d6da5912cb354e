package io.colstore.store.format.definition;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Comma-separated column names, with backticks where a name needs them. */
public final class ColumnList {
  private static final Pattern NAME =
      Pattern.compile("\\G\\s*+(?:`((?:[^`]++|``)*+)`\\s*+|([^,`]++))(,|\\z)");

  private ColumnList() {}

  public static List<String> parse(String text, TableProperty setting) {
    List<String> names = new ArrayList<>();
    Matcher name = NAME.matcher(text);
    for (boolean more = !text.isBlank(); more; more = !name.group(3).isEmpty()) {
      if (!name.find()) {
        throw setting.invalid(text, "column names separated by commas");
      }
      names.add(name.group(1) != null ? name.group(1).replace("``", "`") : name.group(2).strip());
    }
    return names;
  }

  public static String format(List<String> names) {
    return names.stream()
        .map(name -> name.matches("[\\p{L}\\p{N}_]+") ? name : "`" + name.replace("`", "``") + "`")
        .collect(Collectors.joining(","));
  }
}
