package io.colstore.store.guarantee;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.colstore.store.testing.Effort;
import io.colstore.store.testing.TestTable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Feeds the {@link FuzzTarget}: with seeded changes, and in the long form with Jazzer's too. */
class FuzzTest {
  private static final int JAZZER_INPUTS = Integer.getInteger("colstore.fuzzInputs", 15_000);
  private static final byte[] EDGES = {0, 1, 2, 7, 63, 64, 127, -128, -2, -1};

  /** After a failure it stays, with the specimens and the input that Jazzer found. */
  @TempDir(cleanup = CleanupMode.ON_SUCCESS)
  Path directory;

  private FuzzTarget target(boolean segments) {
    Path specimens = directory.resolve("specimens");
    if (segments) {
      Specimens.ofSegments(specimens);
    } else {
      Specimens.ofLogs(specimens);
    }
    Stream.of(specimens.toFile().listFiles())
        .forEach(table -> new TestTable(table.toPath()).table.forget());
    return new FuzzTarget(specimens, segments);
  }

  @ParameterizedTest(name = "segments: {0}")
  @ValueSource(booleans = {true, false})
  void seededChangesAreReadOrRefusedByName(boolean segments) {
    FuzzTarget target = target(segments);
    List<byte[]> seeds = target.seeds();
    seeds.forEach(target::test);
    assertThat(target.accepted).as("sound specimens").isGreaterThanOrEqualTo(seeds.size());
    target.accepted = 0;
    // Larger files are changed more often.
    List<byte[]> weighted =
        seeds.stream()
            .flatMap(seed -> Collections.nCopies(Math.min(8, 1 + seed.length / 100), seed).stream())
            .toList();
    Map<String, Throwable> failures = new TreeMap<>();
    int trials = Effort.of(1000, 8000);
    for (int trial = 0; trial < trials; trial++) {
      Random random = new Random(trial * 7919L);
      byte[] input = weighted.get(random.nextInt(weighted.size())).clone();
      for (int changes = random.nextInt(1, 4); changes > 0; changes--) {
        change(input, random);
      }
      try {
        target.test(input);
      } catch (RuntimeException | AssertionError | VirtualMachineError e) {
        failures.putIfAbsent(origin(e), e);
      }
    }
    if (!failures.isEmpty()) {
      AssertionError all = new AssertionError(String.join("\n", failures.keySet()));
      failures.values().forEach(all::addSuppressed);
      throw all;
    }
    Effort.report(
        "seeded changes to %s: %,d, of which %,d left a sound table",
        segments ? "segments" : "logs", trials, target.accepted);
  }

  private static void change(byte[] input, Random random) {
    int at = random.nextInt(1, input.length);
    switch (random.nextInt(4)) {
      case 0 -> input[at] ^= (byte) (1 << random.nextInt(8));
      case 1 -> input[at] += (byte) (random.nextBoolean() ? 1 : -1);
      case 2 -> input[at] = EDGES[random.nextInt(EDGES.length)];
      default ->
          Arrays.fill(
              input,
              at,
              Math.min(input.length, at + random.nextInt(2, 6)),
              (byte) random.nextInt(256));
    }
  }

  private static String origin(Throwable failure) {
    return failure.getClass().getSimpleName()
        + Stream.of(failure.getStackTrace())
            .filter(frame -> frame.getClassName().startsWith("io.colstore"))
            .limit(3)
            .map(frame -> " at " + frame.getFileName() + ":" + frame.getLineNumber())
            .collect(Collectors.joining());
  }

  @ParameterizedTest(name = "segments: {0}")
  @ValueSource(booleans = {true, false})
  @EnabledIfSystemProperty(named = "colstore.long", matches = "true")
  void jazzerFindsNothing(boolean segments) throws Exception {
    Path corpus = Files.createDirectory(directory.resolve("corpus"));
    for (byte[] seed : target(segments).seeds()) {
      Files.write(corpus.resolve("seed" + seed[0]), seed);
    }
    List<String> command = ChildJvm.command("com.code_intelligence.jazzer.Jazzer");
    command.add(1, "-XX:+EnableDynamicAgentLoading");
    command.add(1, "-XX:-OmitStackTraceInFastThrow");
    command.addAll(
        List.of(
            "--target_class=" + FuzzTarget.class.getName(),
            "--target_args=specimens " + segments,
            "--instrumentation_includes=io.colstore.store.**",
            "--instrumentation_excludes=io.colstore.store.guarantee.**",
            "--custom_hook_includes=io.colstore.store.**",
            // A log takes longer to read.
            "-runs=" + (segments ? JAZZER_INPUTS : JAZZER_INPUTS / 3),
            // All seeds of a table reach the same code, yet each is another file.
            "-keep_seed=1",
            "-len_control=0",
            "-timeout=900",
            "-print_final_stats=1",
            "corpus"));
    Path log = directory.resolve("jazzer.log");
    Process jazzer =
        new ProcessBuilder(command)
            .directory(directory.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    int exitCode = jazzer.waitFor();
    String all = new String(Files.readAllBytes(log), UTF_8);
    String output = all.replaceAll("(?m)^(INFO: Instrumented|0x).*\\n", "");

    assertThat(exitCode)
        .as("%s ends with:%n%s", log, output.substring(Math.max(0, output.length() - 8000)))
        .isZero();
    assertThat(all)
        .contains("Instrumented io.colstore.store.format.log.Commit ")
        .doesNotContain("Failed to instrument");
    Effort.report(
        "Jazzer on %s: %s inputs reached %s edges",
        segments ? "segments" : "logs",
        last("executed_units: (\\d+)", output),
        last("cov: (\\d+)", output));
  }

  private static String last(String pattern, String text) {
    return Pattern.compile(pattern).matcher(text).results().toList().getLast().group(1);
  }
}
