package io.colstore.it.harness;

import java.nio.file.Path;
import java.util.Locale;
import org.apache.commons.io.FileUtils;
import org.apache.commons.io.filefilter.FileFilterUtils;
import org.apache.commons.io.filefilter.TrueFileFilter;

/** A measured time or size, whose it is, and how it is printed. Less is better. */
public record Figure(String name, double value, String text) {
  public static Figure time(String name, double nanos) {
    String text =
        nanos < 1e9
            ? String.format(Locale.ROOT, nanos < 1e7 ? "%.2f ms" : "%.1f ms", nanos / 1e6)
            : String.format(Locale.ROOT, "%.2f s", nanos / 1e9);
    return new Figure(name, nanos, text);
  }

  /** The bytes of a file or under a directory, less the checksum files that Hadoop adds. */
  public static Figure size(String name, Path path) {
    var data = FileFilterUtils.suffixFileFilter(".crc").negate();
    long bytes =
        path.toFile().isFile()
            ? path.toFile().length()
            : FileUtils.listFiles(path.toFile(), data, TrueFileFilter.TRUE).stream()
                .mapToLong(FileUtils::sizeOf)
                .sum();
    return size(name, bytes);
  }

  public static Figure count(String name, long count) {
    return new Figure(name, (double) count, Long.toString(count));
  }

  public static Figure size(String name, long bytes) {
    return new Figure(name, (double) bytes, String.format(Locale.ROOT, "%.2f MB", bytes / 1e6));
  }

  /** This figure as a multiple of another. */
  public double over(Figure other) {
    return value / other.value;
  }
}
