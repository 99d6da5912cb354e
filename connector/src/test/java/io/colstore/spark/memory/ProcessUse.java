package io.colstore.spark.memory;

import com.sun.management.OperatingSystemMXBean;
import io.colstore.memory.MemoryBudget;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import javax.management.JMException;
import javax.management.ObjectName;
import org.apache.commons.io.FileUtils;

/** What this process holds, as Linux and the JVM count it. */
record ProcessUse(
    long heapBytes,
    long nativeBytes,
    long offHeapBytes,
    long mappedTableFiles,
    long openFiles,
    long threads,
    long pooledThreads,
    long tableFiles) {
  /** Spark's pools start a thread for each job until they are full, and end those that idle. */
  private static final Pattern SPARK_POOL =
      Pattern.compile(
          "block-manager-.*|.*-exchange-.*|.*QueryStage.*|subquery-.*|dynamicpruning-.*|task-result-getter-.*");

  /** Measures after a collection of the heap. The tables lie under {@code directory}. */
  static ProcessUse now(Path directory) {
    System.gc();
    trimNativeHeap();
    Set<Thread> threads = Thread.getAllStackTraces().keySet();
    long pooled =
        threads.stream().map(Thread::getName).filter(SPARK_POOL.asMatchPredicate()).count();
    return new ProcessUse(
        ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed(),
        residentOutsideHeap(),
        MemoryBudget.global().used(),
        mappings(directory),
        handles(),
        threads.size() - pooled,
        pooled,
        FileUtils.listFiles(directory.toFile(), null, true).size());
  }

  static long mappings(Path directory) {
    return lines("/proc/self/maps").stream()
        .filter(line -> line.contains(directory.toString()))
        .count();
  }

  static long handles() {
    return Path.of("/proc/self/fd").toFile().list().length;
  }

  static long cpuNanos() {
    return ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getProcessCpuTime();
  }

  /** The C library keeps what the JIT compiler has freed, tens of megabytes at a time. */
  private static void trimNativeHeap() {
    try {
      ManagementFactory.getPlatformMBeanServer()
          .invoke(
              new ObjectName("com.sun.management:type=DiagnosticCommand"),
              "systemTrimNativeHeap",
              null,
              null);
    } catch (JMException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Without mapped files. Only a heap with compressed pointers lies in the first 32 GB. */
  private static long residentOutsideHeap() {
    long bytes = 0;
    boolean inHeap = false;
    for (String line : lines("/proc/self/smaps")) {
      if (line.matches("[0-9a-f]+-.*")) {
        inHeap = Long.parseUnsignedLong(line, 0, line.indexOf('-'), 16) >>> 35 == 0;
      } else if (line.startsWith("Anonymous:") && !inHeap) {
        bytes += Long.parseLong(line.replaceAll("\\D", "")) << 10;
      }
    }
    return bytes;
  }

  private static List<String> lines(String file) {
    try {
      return Files.readAllLines(Path.of(file));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
