package io.colstore.it.suite;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.io.IOUtils;

/** The TPC-H query texts, which the build's {@code bench} profile takes from Spark's tests jar. */
public final class TpchQueries {
  private TpchQueries() {}

  /** All 22, or those that the system property {@code colstore.queries} lists. */
  public static List<Integer> chosen() {
    String list = System.getProperty("colstore.queries");
    return list == null
        ? IntStream.rangeClosed(1, 22).boxed().toList()
        : Stream.of(list.split(",")).map(number -> Integer.valueOf(number.strip())).toList();
  }

  public static String text(int number) {
    try {
      return IOUtils.resourceToString("/tpch/q" + number + ".sql", StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
