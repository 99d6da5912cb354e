package io.colstore.spark.catalog;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.colstore.spark.session.StorageLocations;
import io.colstore.store.io.LocalStorage;
import io.colstore.store.io.Storage;
import java.io.IOException;
import java.io.StringReader;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The directory of a namespace, with its properties and the names of its tables. */
record NamespaceDirectory(String path) {
  /** Exists without being created. */
  static final String DEFAULT = "default";

  private static final String PROPERTIES = ".properties";
  private static final String LINK = ".link";

  private Storage records() {
    return StorageLocations.of(path + "/_catalog");
  }

  String location() {
    return StorageLocations.of(path).location();
  }

  boolean isDefault() {
    return path.endsWith("/" + DEFAULT);
  }

  boolean exists() {
    return isDefault() || version() >= 0;
  }

  /** That of the properties; -1 if none were ever written. */
  long version() {
    return stems(PROPERTIES)
        .filter(stem -> stem.matches("\\d{1,18}"))
        .mapToLong(Long::parseLong)
        .max()
        .orElse(-1);
  }

  Map<String, String> properties(long version) {
    byte[] text = records().read(version + PROPERTIES);
    Properties stored = new Properties();
    try {
      stored.load(new StringReader(text == null ? "" : new String(text, UTF_8)));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return stored.stringPropertyNames().stream()
        .collect(Collectors.toMap(key -> key, stored::getProperty, (a, _) -> a, TreeMap::new));
  }

  /** Writes a version of the properties, unless somebody else has. */
  boolean publish(long version, Map<String, String> properties) {
    Properties stored = new Properties();
    stored.putAll(properties);
    StringWriter text = new StringWriter();
    try {
      stored.store(text, null);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return publish(version + PROPERTIES, text.toString());
  }

  /** Gives a name to a table that lies elsewhere, unless the name is taken. */
  boolean link(String table, Storage target) {
    return find(table) == null && publish(FileNames.encode(table) + LINK, target.location());
  }

  void unlink(String table) {
    records().delete(FileNames.encode(table) + LINK);
  }

  private boolean publish(String file, String text) {
    return records().publish(file, text.getBytes(UTF_8), () -> true) == Storage.Outcome.PUBLISHED;
  }

  /** Where a table of this name lies unless it is given a location. */
  TableLocation home(String table) {
    return new TableLocation(StorageLocations.of(path + "/" + FileNames.encode(table)), true);
  }

  @Nullable TableLocation find(String table) {
    byte[] link = records().read(FileNames.encode(table) + LINK);
    if (link != null) {
      return new TableLocation(StorageLocations.ofLocation(new String(link, UTF_8)), false);
    }
    return home(table).ifTaken();
  }

  List<String> tables() {
    Stream<String> directories =
        StorageLocations.of(path).list("").stream()
            .filter(Storage.Entry::directory)
            .map(Storage.Entry::name);
    return FileNames.decode(Stream.concat(directories, stems(LINK)))
        .filter(table -> find(table) != null)
        .toList();
  }

  /** Drops a table's name, and its files if they are managed. */
  void drop(String table) {
    TableLocation place = find(table);
    if (place != null && place.managed()) {
      place.delete();
    } else {
      unlink(table);
    }
  }

  /** Removes the properties, and the directory if nothing else is left in it. */
  void delete() {
    Storage records = records();
    stems(PROPERTIES).forEach(stem -> records.delete(stem + PROPERTIES));
    Stream.of(LocalStorage.STAGED, "").forEach(records::delete);
    StorageLocations.of(path).delete("");
  }

  private Stream<String> stems(String suffix) {
    return records().list("").stream()
        .map(Storage.Entry::name)
        .filter(file -> file.endsWith(suffix))
        .map(file -> file.substring(0, file.length() - suffix.length()));
  }
}
