package io.colstore.spark.catalog;

import io.colstore.spark.session.Locations;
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
  @Nullable Namespace namespace(String... parts) {
    return parts.length > 1 ? null : named(parts.length == 0 ? Namespace.DEFAULT : parts[0]);
  }

  Namespace existing(String... parts) throws NoSuchNamespaceException {
    Namespace namespace = namespace(parts);
    if (namespace == null || !namespace.exists()) {
      throw new NoSuchNamespaceException(
          Stream.concat(Stream.of(catalog), Stream.of(parts)).toArray(String[]::new));
    }
    return namespace;
  }

  Stream<String> namespaces() {
    Stream<String> files = Locations.of(root).list("").stream().map(Storage.Entry::name);
    return FileNames.decode(Stream.concat(Stream.of(Namespace.DEFAULT), files))
        .filter(name -> named(name).exists());
  }

  private Namespace named(String name) {
    return new Namespace(root + "/" + FileNames.encode(name));
  }

  /** Only a name that follows the catalog's directly can be a path. */
  static boolean isPath(Identifier name) {
    return name.namespace().length == 0 && Locations.isAbsolute(name.name());
  }

  /** The table of this name, or null if there is none. */
  @Nullable Place find(Identifier name) {
    if (isPath(name)) {
      return new Place(Locations.of(name.name()), false).ifTaken();
    }
    Namespace namespace = namespace(name.namespace());
    return namespace == null ? null : namespace.find(name.name());
  }

  Place get(Identifier name) throws NoSuchTableException {
    Place place = find(name);
    if (place == null) {
      throw new NoSuchTableException(name);
    }
    return place;
  }
}
