package io.colstore.spark.catalog;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.colstore.store.error.ColstoreException;
import java.net.URLDecoder;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Names as single file names, which mean nothing special to any file system. */
final class FileNames {
  /** File systems allow 255 bytes, and the catalog's own files add a suffix. */
  private static final int MAX_LENGTH = 200;

  private static final Pattern ENCODED = Pattern.compile("(?!_)(?:[a-z0-9_-]|%[0-9A-F]{2})++");

  private FileNames() {}

  /** Lower case, with %XX for the bytes of all else. A leading underscore is the catalog's. */
  static String encode(String name) {
    StringBuilder file = new StringBuilder();
    for (byte next : name.toLowerCase(Locale.ROOT).getBytes(UTF_8)) {
      boolean plain =
          (next >= 'a' && next <= 'z')
              || (next >= '0' && next <= '9')
              || next == '-'
              || (next == '_' && !file.isEmpty());
      file.append(plain ? Character.toString(next) : "%%%02X".formatted(next));
    }
    if (file.isEmpty() || file.length() > MAX_LENGTH) {
      throw new ColstoreException(
          "The name `%s` is empty or too long: it may take %d characters, where each byte that is no ASCII letter, digit, _ or - takes three."
              .formatted(name, MAX_LENGTH));
    }
    return file.toString();
  }

  /** The names that some of these files stand for, in order. */
  static Stream<String> decode(Stream<String> files) {
    return files
        .filter(file -> file.length() <= MAX_LENGTH && ENCODED.matcher(file).matches())
        .map(file -> URLDecoder.decode(file, UTF_8))
        .distinct()
        .sorted();
  }
}
