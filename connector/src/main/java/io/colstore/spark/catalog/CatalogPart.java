package io.colstore.spark.catalog;

import static java.util.Objects.requireNonNull;

import org.apache.spark.sql.connector.catalog.CatalogPlugin;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.jspecify.annotations.Nullable;

/**
 * One side of the catalog: its tables, namespaces, functions or procedures. The entry class joins
 * them.
 */
public abstract class CatalogPart implements CatalogPlugin {
  private @Nullable Warehouse warehouse;

  @Override
  public final void initialize(String name, CaseInsensitiveStringMap options) {
    warehouse = Warehouse.of(name, options);
  }

  @Override
  public final String name() {
    return warehouse().catalog();
  }

  @Override
  public final String[] defaultNamespace() {
    return new String[] {NamespaceDirectory.DEFAULT};
  }

  final Warehouse warehouse() {
    return requireNonNull(warehouse, "Spark initializes a catalog before it uses it.");
  }
}
