package io.colstore.it.tpch;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import org.apache.commons.io.IOUtils;

/** The TPC-H query texts, which the build's {@code bench} profile takes from Spark's tests jar. */
public final class TpchQueries {
  private TpchQueries() {}

  public static String text(int number) {
    try {
      return IOUtils.resourceToString("/tpch/q" + number + ".sql", StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
