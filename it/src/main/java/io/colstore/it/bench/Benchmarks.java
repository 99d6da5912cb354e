package io.colstore.it.bench;

import static java.util.stream.Collectors.joining;

import io.colstore.it.harness.Report;
import io.colstore.it.suite.GeneratedSuite;
import io.colstore.it.suite.TpcdsData;
import io.colstore.it.suite.TpchData;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * Runs {@code NAME [PART...] [SCALE]}. A wrong answer fails the run; a missed target only shows in
 * the table, because it depends on the machine.
 */
public final class Benchmarks {
  private static final Map<String, List<BenchmarkPart>> ALL =
      new TreeMap<>(
          Map.ofEntries(
              Map.entry("changes", ChangesBench.PARTS),
              Map.entry("cluster", ClusterBench.PARTS),
              Map.entry(
                  "events",
                  Stream.concat(
                          SuiteTimings.parts(
                              "log-", data -> new GeneratedSuite("events", data), 5, 1.5)
                              .stream(),
                          SuiteTimings.parts(
                              "frames-", data -> new GeneratedSuite("frames", data), 6, 1.5)
                              .stream())
                      .toList()),
              Map.entry("limits", LimitsBench.PARTS),
              Map.entry("live", LiveBench.PARTS),
              Map.entry("lookup", LookupBench.PARTS),
              Map.entry("merge", MergeBench.PARTS),
              Map.entry("scan", ScanBench.PARTS),
              Map.entry("spill", SpillBench.PARTS),
              Map.entry("tpcds", SuiteTimings.parts("", TpcdsData::new, 12, 2.2)),
              Map.entry("tpch", TpchBench.PARTS)));

  /** Below this, the generator has too few suppliers for the smaller data of a warm-up. */
  private static final double LEAST_SCALE = 0.01;

  private static final class BadUsage extends RuntimeException {
    BadUsage(String message) {
      super(message);
    }
  }

  private Benchmarks() {}

  public static void main(String[] args) throws Exception {
    if (args.length == 0) {
      ALL.forEach((name, parts) -> System.out.println(name + " (parts: " + names(parts) + ")"));
      return;
    }
    try {
      run(args);
    } catch (BadUsage e) {
      System.err.println("colstore: " + e.getMessage() + ".");
      System.exit(2);
    }
  }

  private static void run(String[] args) throws Exception {
    List<BenchmarkPart> parts = ALL.get(args[0].toLowerCase(Locale.ROOT));
    if (parts == null) {
      throw new BadUsage(
          "there is no benchmark '" + args[0] + "'; use " + String.join(", ", ALL.keySet()));
    }
    List<BenchmarkPart> chosen = new ArrayList<>();
    double scale = 1;
    for (String word : List.of(args).subList(1, args.length)) {
      if (word.matches("\\d*\\.?\\d+")) {
        scale = Double.parseDouble(word);
      } else {
        chosen.add(find(parts, word));
      }
    }
    if (scale < LEAST_SCALE) {
      throw new BadUsage("the scale must be " + LEAST_SCALE + " or more");
    }
    run(
        chosen.isEmpty() ? parts : chosen,
        new TpchData(Path.of(System.getProperty("colstore.data")), scale));
  }

  private static void run(List<BenchmarkPart> parts, TpchData data) throws Exception {
    Report report = new Report();
    try {
      for (BenchmarkPart part : parts) {
        System.out.println("== " + part.name() + ", " + data.name());
        part.body().run(data, report);
      }
    } finally {
      report.print();
    }
  }

  private static BenchmarkPart find(List<BenchmarkPart> parts, String name) {
    return parts.stream()
        .filter(part -> part.name().equalsIgnoreCase(name))
        .findFirst()
        .orElseThrow(
            () -> new BadUsage("'" + name + "' is neither a scale nor one of " + names(parts)));
  }

  private static String names(List<BenchmarkPart> parts) {
    return parts.stream().map(BenchmarkPart::name).collect(joining(", "));
  }
}
