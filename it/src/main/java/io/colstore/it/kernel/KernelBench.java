package io.colstore.it.kernel;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Measures the range kernel beside its scalar twin and one thread's memory bandwidth. */
public final class KernelBench {
  private static final int WARMUP_ROUNDS = 2;
  private static final int ROUNDS = 5;
  private static final TimeValue ITERATION = TimeValue.milliseconds(80);
  private static final int LEAST_VECTOR_BYTES = 16;
  private static final double TWIN_TARGET = 8;
  private static final double BANDWIDTH_TARGET = 0.5;

  private KernelBench() {}

  /** Measures each size of vector, from this JVM's widest down to 128 bits. */
  public static void run() throws RunnerException {
    String widest =
        ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class)
            .getVMOption("MaxVectorSize")
            .getValue();
    for (int bytes = Math.max(LEAST_VECTOR_BYTES, Integer.parseInt(widest));
        bytes >= LEAST_VECTOR_BYTES;
        bytes /= 2) {
      print(
          "%nRange kernel over %d MB in calls of %d rows, %d-bit vectors, medians of %d rounds",
          RangeScan.BYTES >> 20, RangeScan.CALL_ROWS, bytes * Byte.SIZE, ROUNDS);
      report(
          measure(
              List.of(
                  "-Xmx1g",
                  "--add-modules=jdk.incubator.vector",
                  "--sun-misc-unsafe-memory-access=allow", // JMH itself uses it.
                  "-XX:MaxVectorSize=" + bytes)));
    }
  }

  /** Each task's rates, in billions of rows a second. */
  private static Map<KernelTask, List<Double>> measure(List<String> flags) throws RunnerException {
    Options options =
        new OptionsBuilder()
            .include(RangeScan.class.getName())
            .forks(1)
            .jvmArgs(flags.toArray(String[]::new))
            .warmupIterations(WARMUP_ROUNDS * KernelTask.ROUND.size())
            .warmupTime(ITERATION)
            .measurementIterations(ROUNDS * KernelTask.ROUND.size())
            .measurementTime(ITERATION)
            .shouldFailOnError(true)
            .verbosity(VerboseMode.SILENT)
            .build();
    Map<KernelTask, List<Double>> rates = new HashMap<>();
    int iteration = 0;
    for (IterationResult result :
        new Runner(options).runSingle().getAggregatedResult().getIterationResults()) {
      rates
          .computeIfAbsent(KernelTask.ofIteration(iteration++), _ -> new ArrayList<>())
          .add(result.getPrimaryResult().getScore() / 1e9);
    }
    return rates;
  }

  private static void report(Map<KernelTask, List<Double>> rates) {
    double bandwidth = median(rates, KernelTask.READ);
    print("Memory read bandwidth of one thread: %.1f GB/s%n", bandwidth);
    print("width  simd G rows/s  scalar G rows/s  x scalar  packed GB/s  of bandwidth  targets");
    for (int width = 1; width <= KernelTask.MAX_WIDTH; width++) {
      double simd = median(rates, new KernelTask(KernelTask.Kind.SIMD, width));
      double scalar = median(rates, new KernelTask(KernelTask.Kind.SCALAR, width));
      double packed = simd * width / Byte.SIZE;
      boolean met = simd >= TWIN_TARGET * scalar && packed >= BANDWIDTH_TARGET * bandwidth;
      print(
          "%5d  %13.1f  %15.2f  %8.1f  %11.1f  %12.2f  %s",
          width, simd, scalar, simd / scalar, packed, packed / bandwidth, met ? "met" : "missed");
    }
    print("%nTargets: %.0f x scalar, and %.2f of the bandwidth.", TWIN_TARGET, BANDWIDTH_TARGET);
  }

  private static double median(Map<KernelTask, List<Double>> rates, KernelTask task) {
    List<Double> sorted = Objects.requireNonNull(rates.get(task)).stream().sorted().toList();
    return sorted.get(sorted.size() / 2);
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation is not on the class path.
  private static void print(String format, Object... values) {
    System.out.println(String.format(Locale.ROOT, format, values));
  }
}
