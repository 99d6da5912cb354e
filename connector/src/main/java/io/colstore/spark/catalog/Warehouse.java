package io.colstore.spark.catalog;

import io.colstore.spark.session.StorageLocations;
import io.colstore.store.io.Storage;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.analysis.NoSuchNamespaceException;
import org.apache.spark.sql.catalyst.analysis.NoSuchTableException;
import org.apache.spark.sql.connector.catalog.Identifier;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.jspecify.annotations.Nullable;

/** The directory of a catalog, and how names lead into it. */
record Warehouse(String catalog, String root) {
  static Warehouse of(String catalog, CaseInsensitiveStringMap options) {
    String root = options.get("warehouse");
    if (root == null || root.isBlank()) {
      // No table or database of Spark's default catalog can have a directory with this suffix.
      root = SQLConf.get().warehousePath() + "/" + FileNames.encode(catalog) + ".catalog";
    }
    return new Warehouse(catalog, root);
  }

  /** The namespace, which need not exist; null if the name has too many parts to be one. */
  @Nullable NamespaceDirectory namespace(String... parts) {
    return parts.length > 1
        ? null
        : named(parts.length == 0 ? NamespaceDirectory.DEFAULT : parts[0]);
  }

  NamespaceDirectory existing(String... parts) throws NoSuchNamespaceException {
    NamespaceDirectory namespace = namespace(parts);
    if (namespace == null || !namespace.exists()) {
      throw new NoSuchNamespaceException(
          Stream.concat(Stream.of(catalog), Stream.of(parts)).toArray(String[]::new));
    }
    return namespace;
  }

  Stream<String> namespaces() {
    Stream<String> files = StorageLocations.of(root).list("").stream().map(Storage.Entry::name);
    return FileNames.decode(Stream.concat(Stream.of(NamespaceDirectory.DEFAULT), files))
        .filter(name -> named(name).exists());
  }

  private NamespaceDirectory named(String name) {
    return new NamespaceDirectory(root + "/" + FileNames.encode(name));
  }

  /** Only a name that follows the catalog's directly can be a path. */
  static boolean isPath(Identifier name) {
    return name.namespace().length == 0 && StorageLocations.isAbsolute(name.name());
  }

  /** The table of this name, or null if there is none. */
  @Nullable TableLocation find(Identifier name) {
    if (isPath(name)) {
      return new TableLocation(StorageLocations.of(name.name()), false).ifTaken();
    }
    NamespaceDirectory namespace = namespace(name.namespace());
    return namespace == null ? null : namespace.find(name.name());
  }

  TableLocation get(Identifier name) throws NoSuchTableException {
    TableLocation place = find(name);
    if (place == null) {
      throw new NoSuchTableException(name);
    }
    return place;
  }
}
