package io.colstore.it.harness;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** The table of results that a benchmark prints. */
public final class Report {
  private final List<List<String>> rows = new ArrayList<>();
  private final List<Supplier<String>> details = new ArrayList<>();

  /** Adds text to print above the table. It is asked for only then, when all parts have run. */
  public void addDetail(Supplier<String> text) {
    details.add(text);
  }

  /** Adds a row. The figures are colstore's, the target's baseline, and then any other peers. */
  public void add(String measure, List<Figure> figures, PerformanceTarget target) {
    Figure own = figures.get(0);
    Figure baseline = figures.get(1);
    String peers =
        figures.stream()
            .skip(1)
            .map(peer -> peer.name() + " " + peer.text())
            .collect(joining(", "));
    rows.add(
        List.of(
            measure,
            own.text(),
            peers,
            target.ratio(own, baseline),
            target.describe(baseline),
            target.holds(own, baseline) ? "yes" : "NO"));
  }

  /** Prints the rows, if there are any. */
  public void print() {
    details.forEach(text -> System.out.println("\n" + text.get()));
    if (!rows.isEmpty()) {
      List<String> header = List.of("Measure", "colstore", "Beside", "Ratio", "Target", "Holds");
      System.out.println("\n" + TextTable.render(header, rows));
    }
  }
}
