package io.colstore.it.harness;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Lines up rows of text under a header. */
public final class TextTable {
  private TextTable() {}

  public static String render(List<String> header, List<List<String>> rows) {
    List<List<String>> lines = new ArrayList<>(rows);
    lines.addFirst(header);
    int[] widths = new int[header.size()];
    Arrays.setAll(widths, i -> lines.stream().mapToInt(l -> l.get(i).length()).max().orElseThrow());
    lines.add(1, Arrays.stream(widths).mapToObj("-"::repeat).toList());

    StringBuilder table = new StringBuilder();
    for (List<String> cells : lines) {
      StringBuilder line = new StringBuilder();
      for (int i = 0; i < widths.length; i++) {
        line.append(cells.get(i)).repeat(' ', widths[i] - cells.get(i).length() + 2);
      }
      table.append(line.toString().stripTrailing()).append('\n');
    }
    return table.toString();
  }
}
