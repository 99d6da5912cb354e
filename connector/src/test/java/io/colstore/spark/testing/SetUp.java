package io.colstore.spark.testing;

/** The ways in which a session can have colstore, and the catalog that its tables are then in. */
public enum SetUp {
  JAR("spark_catalog", false),
  DEFAULT_CATALOG("spark_catalog", true),
  COLSTORE_CATALOG("colstore", true);

  final String catalog;
  final boolean extended;

  SetUp(String catalog, boolean extended) {
    this.catalog = catalog;
    this.extended = extended;
  }

  /** The jar alone for the default catalog, and otherwise the extension. */
  public static SetUp of(String catalog) {
    return catalog.equals("colstore") ? COLSTORE_CATALOG : JAR;
  }
}
